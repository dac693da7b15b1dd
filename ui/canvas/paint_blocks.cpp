#include "ui/canvas/paint.hpp"

#include "patcher/document/dragging.hpp"
#include "patcher/document/text.hpp"
#include "ui/widgets/widgets.hpp"

namespace rondo::ui {
namespace {

using patcher::BlockKind;
using patcher::WordKind;

constexpr ImU32 block_ground = rgb(0x20242D);

ImU32 tinted(ImU32 ground, ImU32 hue, float amount) {
    return ImAlphaBlendColors(ground, faded(hue, amount));
}

ImU32 colour_of(const patcher::Block& block) {
    if (block.role == patcher::Role::result || block.role == patcher::Role::master) {
        return colour::signal;
    }
    switch (block.kind) {
    case BlockKind::knob:
        return colour::accent;
    case BlockKind::source:
    case BlockKind::inlet:
        return colour::green;
    case BlockKind::delay:
    case BlockKind::prefix:
        return colour::violet;
    case BlockKind::call:
        return colour_of_category(block.category);
    default:
        return colour::muted;
    }
}

ImU32 ink_of(WordKind kind) {
    switch (kind) {
    case WordKind::wired:
        return colour::text;
    case WordKind::function:
        return colour::blue;
    case WordKind::number:
        return colour::accent;
    case WordKind::text:
        return colour::green;
    case WordKind::remark:
        return colour::violet;
    default:
        return rgb(0xB4BBCB);
    }
}

class BlockPainter {
public:
    explicit BlockPainter(const CanvasState& state) : state_(state) {}

    void paint(const patcher::Block& block, std::size_t index) const {
        const ImRect box = camera_.on_screen(box_of(block));
        if (!box.Overlaps(view_)) {
            return;
        }
        const bool is_pill = block.rows == 0;
        const float rounding = std::min(camera_.px(is_pill ? 11 : 5), box.GetHeight() / 2);
        const bool is_hovered = state_.hover.is_on_block() && state_.hover.block == index;
        const ImU32 hue = colour_of(block);
        const ImU32 heading =
            tinted(block_ground, hue, block.role == patcher::Role::result ? 0.36F : 0.22F);
        const ImVec2 drop{0, camera_.px(2.5F)};
        list_.AddRectFilled(box.Min + drop, box.Max + drop, rgb(0, 80), rounding);
        list_.AddRectFilled(box.Min, box.Max,
                            is_pill || !camera_.shows_words() ? heading : block_ground, rounding);
        if (camera_.shows_words()) {
            paint_face(block, index, box, heading, rounding);
        } else if (block.title.empty() && block.has_symbol()) {
            paint_symbol(block, box.GetCenter(), 0.4F * std::min(box.GetWidth(), box.GetHeight()));
        } else {
            paint_name_only(block, box);
        }
        const bool is_selected = state_.is_selected(block.id);
        const ImU32 edge = !block.fault.empty()
                               ? colour::error
                               : tinted(block_ground, hue, is_hovered ? 0.75F : 0.34F);
        list_.AddRect(box.Min, box.Max, edge, rounding, 0,
                      camera_.scale * (block.fault.empty() ? 1 : 2));
        if (block.is_unheard) {
            paint_unheard(box, rounding);
        }
        if (is_selected) {
            const ImVec2 halo = state_.theme->px(1, 1) * (block.fault.empty() ? 1.0F : 3.0F);
            list_.AddRect(box.Min - halo, box.Max + halo, colour::accent, rounding + halo.x, 0,
                          1.6F * camera_.scale);
        }
        paint_pins(block, index);
        if (!block.fault.empty()) {
            const ImVec2 corner{box.Max.x, box.Min.y};
            list_.AddCircleFilled(corner, state_.theme->px(7), colour::error);
            draw_text(state_.theme->font(Face::bold, 12), corner, colour::well, "!", {0.4F, 0.5F});
        }
    }

private:
    /// At any size, from the nearest that there is. `anchor` is 0 for its left end, 1 for its
    /// right.
    void write(Face face, float size, ImVec2 at, ImU32 ink, std::string_view text,
               float anchor = 0) const {
        ImFont* const font = state_.theme->font(face, size / camera_.scale);
        size = std::fabs(size - font_size(font)) < 0.04F * size && face != Face::mono
                   ? font_size(font)
                   : size;
        const float width = anchor == 0 ? 0 : width_of(font, text) * size / font_size(font);
        list_.AddText(font, size, {at.x - anchor * width + 0.5F, at.y - size / 2 + 0.5F}, ink,
                      text.data(), text.data() + text.size());
    }

    [[nodiscard]] float measure(Face face, float size, std::string_view text) const {
        ImFont* const font = state_.theme->font(face, size / camera_.scale);
        return width_of(font, text) * size / font_size(font);
    }

    void paint_unheard(const ImRect& box, float rounding) const {
        list_.AddRectFilled(box.Min, box.Max, faded(colour::well, 0.45F), rounding);
        if (camera_.shows_words()) {
            write(Face::regular, camera_.px(12), {box.GetCenter().x, box.Max.y + camera_.px(7)},
                  colour::muted,
                  state_.document->kind() == patcher::ProgramKind::series ? "unused" : "unheard",
                  0.5F);
        }
    }

    void paint_face(const patcher::Block& block, std::size_t index, const ImRect& box,
                    ImU32 heading, float rounding) const {
        if (!block.title.empty()) {
            const float bottom = block.rows == 0
                                     ? box.Max.y
                                     : IM_ROUND(box.Min.y + camera_.px(patcher::title_height));
            if (block.rows > 0) {
                list_.AddRectFilled(box.Min, {box.Max.x, bottom}, heading, rounding,
                                    ImDrawFlags_RoundCornersTop);
            }
            const float margin = camera_.px(patcher::side_margin);
            const float middle = (box.Min.y + bottom) / 2;
            const float size = camera_.px(14);
            const float room = box.GetWidth() - 2 * margin - measure(Face::bold, size, block.title);
            list_.PushClipRect(box.Min, box.Max - ImVec2{margin / 4, 0}, true);
            write(Face::bold, size,
                  {box.Min.x + margin + (block.rows == 0 ? std::max(room, 0.0F) / 2 : 0), middle},
                  colour::text, block.title);
            const float width = measure(Face::regular, 0.93F * size, block.subtitle);
            write(Face::regular, 0.93F * size,
                  {box.Max.x - margin - std::min(width, room - margin / 2), middle},
                  tinted(colour::text, colour_of(block), 0.8F), block.subtitle);
            list_.PopClipRect();
        }
        for (std::size_t word = 0; word < block.words.size(); ++word) {
            paint_word(block, index, word);
        }
        if (block.has_symbol()) {
            const patcher::Point centre =
                output_pin(block) - patcher::Point{patcher::symbol_width / 2 + 5, 0};
            paint_symbol(block, camera_.on_screen(centre), camera_.px(9));
        }
    }

    void paint_word(const patcher::Block& block, std::size_t index, std::size_t place) const {
        const patcher::Word& word = block.words[place];
        const patcher::Box box = box_of(block, word);
        const ImVec2 at =
            camera_.on_screen(patcher::Point{box.least.x, (box.least.y + box.most.y) / 2});
        const bool is_undefined =
            word.kind == WordKind::wired && word.port && block.ports[*word.port].is_undefined;
        if (word.kind == WordKind::label && block.kind != BlockKind::sum &&
            block.kind != BlockKind::product) {
            // In another type, so that an argument's name is not read as part of its value.
            const float room = camera_.px(box.most.x - box.least.x + 2);
            const float size = camera_.px(13);
            write(Face::regular,
                  std::min(size, size * room / measure(Face::regular, size, word.text)), at,
                  colour::muted, word.text);
            return;
        }
        if (!word.literal) {
            write(Face::mono, word_size_, at, is_undefined ? colour::error : ink_of(word.kind),
                  word.text);
            return;
        }
        const auto is_at = [&](const Hit& hit) {
            return hit.kind == Hit::Kind::number && hit.block == index && hit.index == place;
        };
        const bool is_held =
            state_.gesture.kind == Gesture::Kind::number && is_at(state_.gesture.start);
        const patcher::Literal& literal = block.literals[*word.literal];
        const double value = is_held ? state_.gesture.value : literal.value;
        const bool is_knob = block.kind == BlockKind::knob;
        const bool is_lit = is_held || is_at(state_.hover);
        ImRect handle = camera_.on_screen(handle_of(block, word));
        handle.Expand({camera_.px(is_knob ? 3 : 2), 0});
        if (is_knob || is_lit) {
            list_.AddRectFilled(handle.Min, handle.Max,
                                tinted(colour::well, colour::accent, is_lit ? 0.16F : 0),
                                camera_.px(3));
        }
        if (is_knob) {
            handle.Max.x =
                ImLerp(handle.Min.x, handle.Max.x, static_cast<float>(share_of(literal, value)));
            list_.AddRectFilled(handle.Min, handle.Max, faded(colour::accent, 0.24F),
                                camera_.px(3));
        }
        write(Face::mono, word_size_, at, colour::accent,
              is_held && is_knob ? patcher::text_at(literal, value) : word.text);
    }

    /// As in a textbook's block diagram: a circle for a sum, a triangle for a gain, a box for a
    /// delay.
    void paint_symbol(const patcher::Block& block, ImVec2 centre, float radius) const {
        const float thickness = std::max(radius / 7, camera_.scale);
        const ImVec2 across{radius, 0};
        const ImVec2 down{0, radius};
        if (block.kind == BlockKind::sum) {
            // On whole pixels, since an arm that lies across two is too faint to see.
            const float width = IM_ROUND(thickness);
            const float arm = std::max(IM_ROUND(0.5F * radius), 2.0F);
            const ImVec2 least = ImFloor(centre - ImVec2{width - 1, width - 1} / 2);
            const ImVec2 most = least + ImVec2{width, width};
            list_.AddCircle((least + most) / 2, radius, colour::text, 0, thickness);
            list_.AddRectFilled(least - ImVec2{arm, 0}, most + ImVec2{arm, 0}, colour::text);
            if (block.ports.size() > 1) {
                list_.AddRectFilled(least - ImVec2{0, arm}, most + ImVec2{0, arm}, colour::text);
            }
        } else if (block.kind == BlockKind::product) {
            list_.AddTriangle(centre - across * 0.8F - down, centre + across,
                              centre - across * 0.8F + down, colour::text, thickness);
        } else {
            list_.AddRect(centre - across * 1.2F - down, centre + across * 1.2F + down,
                          colour::violet, radius / 5, 0, thickness);
            if (block.kind == BlockKind::prefix) {
                write(Face::bold, 1.5F * radius, centre, colour::text, "++", 0.5F);
            } else {
                write(Face::bold, 1.6F * radius, centre - across * 0.45F + down * 0.05F,
                      colour::text, "z", 0.5F);
                write(Face::bold, 1.1F * radius, centre + across * 0.45F - down * 0.3F,
                      colour::text, "-1", 0.5F);
            }
        }
    }

    /// As large as it fits, with what the block does beneath it if there is room.
    void paint_name_only(const patcher::Block& block, const ImRect& box) const {
        const std::string& name = block.title.empty() ? block.formula : block.title;
        const float room = box.GetWidth() - 7 * camera_.scale;
        const float largest = std::min(14 * camera_.scale, box.GetHeight());
        const float smallest = 9 * camera_.scale;
        if (camera_.zoom < 0.2F || name.empty()) {
            return;
        }
        const auto fitted = [&](Face face, std::string_view text, float most) {
            return std::max(smallest,
                            std::floor(std::min(most, most * room / measure(face, most, text))));
        };
        const auto put = [&](Face face, float size, float y, ImU32 ink, std::string_view text) {
            const ImVec2 at{box.GetCenter().x, y};
            // At the smallest size it may overhang a little, into the gap between blocks.
            const float widest = box.GetWidth() + camera_.px(20);
            ImFont* const font = state_.theme->font(face, size / camera_.scale);
            write(face, size, at, ink, shortened(font, text, widest * font_size(font) / size),
                  0.5F);
        };
        const float size = fitted(Face::bold, name, largest);
        const std::string detail = block.kind == BlockKind::knob   ? block.words[0].text
                                   : block.kind == BlockKind::call ? block.subtitle
                                                                   : "";
        const bool has_detail = !detail.empty() && box.GetHeight() > size + smallest + 2;
        put(Face::bold, size, box.GetCenter().y - (has_detail ? smallest / 2 : 0), colour::text,
            name);
        if (has_detail) {
            put(Face::regular, fitted(Face::regular, detail, std::min(size, 11 * camera_.scale)),
                box.GetCenter().y + size / 2, colour_of(block), detail);
        }
    }

    void paint_pins(const patcher::Block& block, std::size_t index) const {
        const bool is_wiring = state_.gesture.kind == Gesture::Kind::wire && state_.gesture.source;
        const auto pin = [&](patcher::Point point, ImU32 ink, bool is_filled, bool is_hovered) {
            const float radius =
                std::max(camera_.px(3.4F), 1.6F * camera_.scale) * (is_hovered ? 1.5F : 1);
            const int sides = radius < 3 ? 6 : 12;
            list_.AddCircleFilled(camera_.on_screen(point), radius, ink, sides);
            if (!is_filled) {
                list_.AddCircleFilled(camera_.on_screen(point), 0.6F * radius, colour::well, sides);
            }
        };
        const Hit& hover = state_.hover;
        for (std::size_t place = 0; place < block.ports.size(); ++place) {
            const patcher::Port& port = block.ports[place];
            const bool is_wired = !port.source.empty();
            if (port.has_pin() && (is_wiring || port.kind != patcher::PortKind::spare)) {
                const ImU32 ink = port.is_undefined                ? colour::error
                                  : is_wired || port.awaits_signal ? colour::signal
                                  : is_wiring                      ? colour::text
                                                                   : colour::faint;
                pin(input_pin(block, place), ink, is_wired,
                    hover.kind == Hit::Kind::input && hover.block == index && hover.index == place);
            }
        }
        if (block.has_output) {
            pin(output_pin(block), colour_of_output(block), true,
                hover.kind == Hit::Kind::output && hover.block == index);
        }
    }

    const CanvasState& state_;
    const Camera& camera_ = state_.camera;
    ImDrawList& list_ = *ImGui::GetWindowDrawList();
    ImRect view_{camera_.area.Min - ImVec2{20, 20}, camera_.area.Max + ImVec2{20, 20}};
    // Whichever font there is, its letters fill the diagram's columns.
    float word_size_ = camera_.px(14) * camera_.px(patcher::column_width) /
                       measure(Face::mono, camera_.px(14), "0");
};

} // namespace

ImU32 colour_of_category(std::string_view category) {
    if (category == "Inputs" || category == "Oscillators" || category == "Noise") {
        return colour::green;
    }
    if (category == "Delays" || category == "Strings" || category == "Echoes") {
        return colour::violet;
    }
    return category == "Basics" ? colour::signal : colour::blue;
}

void paint_blocks(const CanvasState& state, const patcher::Diagram& diagram) {
    const BlockPainter painter(state);
    for (std::size_t index = 0; index < diagram.blocks.size(); ++index) {
        painter.paint(diagram.blocks[index], index);
    }
}

} // namespace rondo::ui
