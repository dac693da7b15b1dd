#include "ui/panels/text_editor.hpp"

namespace rondo::ui {
namespace {

constexpr std::array ink_colours{colour::text,   rgb(0x7A8396), colour::accent, colour::green,
                                 colour::violet, rgb(0xA9B2C6), colour::signal, colour::blue};

std::optional<Motion> motion_of(const Keystroke& stroke) {
    switch (stroke.key) {
    case Key::left:
    case Key::backspace:
        return stroke.ctrl ? Motion::word_left : Motion::left;
    case Key::right:
    case Key::erase:
        return stroke.ctrl ? Motion::word_right : Motion::right;
    case Key::home:
        return stroke.ctrl ? Motion::text_start : Motion::row_start;
    case Key::end:
        return stroke.ctrl ? Motion::text_end : Motion::row_end;
    case Key::up:
    case Key::page_up:
        return Motion::up;
    case Key::down:
    case Key::page_down:
        return Motion::down;
    default:
        return std::nullopt;
    }
}

} // namespace

void TextEditor::go_to(std::optional<std::size_t> offset) {
    if (offset) {
        caret_.place(*offset);
        to_reveal_ = offset;
    }
}

void TextEditor::point_out(std::optional<patcher::Extent> extent) {
    if (extent && (!pointed_out_ || pointed_out_->begin != extent->begin)) {
        to_reveal_ = extent->begin;
    }
    pointed_out_ = extent;
}

void TextEditor::follow(const patcher::Document& document) {
    const bool has_changed = std::exchange(revision_, document.revision()) != document.revision();
    if (has_changed) {
        inks_ = inks_of(document.text());
        caret_.keep_within(document.text());
    }
    if (std::exchange(columns_wrapped_, columns_) != columns_ || has_changed) {
        rows_ = TextRows(document.text(), columns_);
    }
}

void TextEditor::obey(patcher::Document& document, const Keystroke& stroke) {
    const std::optional<Motion> motion = motion_of(stroke);
    if (stroke.key == Key::backspace || stroke.key == Key::erase) {
        caret_.erase(document, rows_, *motion);
    } else if (motion) {
        const bool is_page = stroke.key == Key::page_up || stroke.key == Key::page_down;
        for (int steps = is_page ? static_cast<int>(ImGui::GetWindowHeight() / cell_.y) : 1;
             steps > 0; --steps) {
            caret_.move(rows_, *motion, stroke.shift);
        }
        document.end_typing();
    } else if (stroke.is_typing()) {
        caret_.insert(document, stroke.text);
    } else if (stroke.key == Key::enter) {
        caret_.break_line(document);
    } else if (stroke.key == Key::tab) {
        stroke.shift ? caret_.outdent(document) : caret_.indent(document);
    } else {
        obey_shortcut(document, stroke);
    }
    follow(document);
    to_reveal_ = caret_.at();
}

void TextEditor::obey_shortcut(patcher::Document& document, const Keystroke& stroke) {
    const patcher::Extent chosen = caret_.selection();
    document.end_typing();
    if ((stroke.is_ctrl('c') || stroke.is_ctrl('x')) && chosen.size() > 0) {
        ImGui::SetClipboardText(document.text().substr(chosen.begin, chosen.size()).c_str());
    }
    if (stroke.is_ctrl('x') || stroke.is_ctrl('v')) {
        caret_.insert(document, stroke.is_ctrl('v') ? ImGui::GetClipboardText() : "");
    } else if (stroke.is_ctrl('a')) {
        caret_.place(0);
        caret_.place(document.text().size(), true);
    } else if (stroke.is_ctrl('/')) {
        caret_.toggle_comment(document);
    }
    document.end_typing();
}

void TextEditor::gather_notes(const Theme& theme, const Studio& studio) {
    constexpr std::size_t most_notes = 20;
    const std::string_view text = rows_.text();
    ImFont* const font = theme.font(Face::regular, Theme::small);
    notes_.clear();
    for (const Diagnostic& fault :
         std::span(studio.faults()).first(std::min(studio.faults().size(), most_notes))) {
        const Place& place = fault.place;
        Note note{{},
                  0,
                  fault.message,
                  notes_.size() < studio.outcome().errors.size() ? colour::error : colour::accent};
        if (place.line > 0 && place.file == studio.workspace.name()) {
            note.extent = {offset_of(text, place.line, place.column),
                           offset_of(text, place.line, place.column + std::max(place.width, 1))};
        } else if (place.line > 0) {
            note.text.insert(0, place.file + ':' + std::to_string(place.line) + ": ");
        }
        note.text += fault.hint.empty() ? "" : "\nHint: " + fault.hint;
        note.row = rows_.row_of(note.extent.begin);
        note.height =
            font->CalcTextSizeA(font_size(font), FLT_MAX,
                                static_cast<float>(columns_ - 2) * cell_.x, note.text.c_str())
                .y +
            theme.px(14);
        notes_.push_back(std::move(note));
    }
    std::ranges::stable_sort(notes_, {}, &Note::row);
}

float TextEditor::top_of(std::size_t row) const {
    float top = origin_.y + static_cast<float>(row) * cell_.y;
    for (const Note& note : notes_) {
        top += note.row < row ? note.height : 0;
    }
    return top;
}

std::ptrdiff_t TextEditor::row_at(float y) const {
    auto row = static_cast<std::ptrdiff_t>(std::floor((y - origin_.y) / cell_.y));
    while (row > 0 && top_of(static_cast<std::size_t>(row)) > y) {
        --row;
    }
    return row;
}

ImRect TextEditor::box_of(patcher::Extent extent, std::size_t row) const {
    const auto x_of = [&](std::size_t offset) {
        return IM_ROUND(origin_.x + static_cast<float>(rows_.column_of(offset, row)) * cell_.x);
    };
    return {x_of(extent.begin), top_of(row), x_of(extent.end), top_of(row) + cell_.y};
}

void TextEditor::follow_mouse(patcher::Document& document) {
    const float height = top_of(rows_.rows().size()) - origin_.y + 2 * cell_.y;
    ImGui::InvisibleButton("text", ImMax(ImGui::GetContentRegionAvail(), {1, height}));
    if (ImGui::IsItemHovered()) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_TextInput);
    }
    const ImVec2 mouse = ImGui::GetMousePos();
    const bool is_click = ImGui::IsItemActivated();
    if (!is_click && !(ImGui::IsItemActive() && ImGui::IsMouseDragging(0))) {
        return;
    }
    caret_.place(rows_.offset_at(row_at(mouse.y),
                                 static_cast<int>(std::lround((mouse.x - origin_.x) / cell_.x))),
                 !is_click || ImGui::GetIO().KeyShift);
    if (is_click && ImGui::GetMouseClickedCount(0) > 1) {
        ImGui::GetMouseClickedCount(0) == 2 ? caret_.select_word(document.text())
                                            : caret_.select_line(document.text());
    }
    document.end_typing();
    to_reveal_ = is_click ? std::nullopt : std::optional(caret_.at());
}

void TextEditor::scroll_to(std::size_t offset) const {
    const float top = top_of(rows_.row_of(offset)) - ImGui::GetWindowPos().y;
    if (top < 0) {
        ImGui::SetScrollY(ImGui::GetScrollY() + top - cell_.y / 2);
    } else if (top + 1.5F * cell_.y > ImGui::GetWindowHeight()) {
        ImGui::SetScrollY(ImGui::GetScrollY() + top + 1.5F * cell_.y - ImGui::GetWindowHeight());
    }
}

void TextEditor::draw_row(const Theme& theme, std::size_t row, bool has_keys) const {
    const TextRow& bytes = rows_.rows()[row];
    const std::string_view text = rows_.text();
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    const auto shade = [&](patcher::Extent extent, ImU32 ink) {
        if (extent.size() > 0 && extent.begin <= bytes.end && extent.end > bytes.begin) {
            const ImRect box = box_of(extent, row);
            drawing.AddRectFilled(
                box.Min, {box.Max.x + (extent.end > bytes.end ? cell_.x / 2 : 0), box.Max.y}, ink);
        }
    };
    shade(has_keys ? caret_.selection() : pointed_out_.value_or(patcher::Extent{}),
          has_keys ? faded(colour::blue, 0.28F) : faded(colour::accent, 0.13F));
    const bool has_caret = has_keys && rows_.row_of(caret_.at()) == row;
    const float middle = top_of(row) + cell_.y / 2;
    if (bytes.indent == 0) {
        draw_text(theme.font(Face::mono, 13), {origin_.x - theme.px(10), middle},
                  has_caret ? colour::text : rgb(0x565E70), std::to_string(bytes.line), {1, 0.5F});
    }
    float x = origin_.x + static_cast<float>(bytes.indent) * cell_.x;
    for (std::size_t at = bytes.begin, next = 0; at < bytes.end; at = next, x += cell_.x) {
        next = next_character(text, at);
        if (static_cast<unsigned char>(text[at]) > ' ' && !text.substr(at).starts_with("\uFEFF")) {
            draw_text(font_, {x, middle}, ink_colours.at(static_cast<std::size_t>(inks_[at])),
                      text.substr(at, next - at), {0, 0.5F});
        }
    }
    if (has_caret) {
        const ImRect box = box_of({caret_.at(), caret_.at()}, row);
        drawing.AddRectFilled(box.Min, {box.Min.x + theme.px(2), box.Max.y}, colour::accent);
    }
}

void TextEditor::draw_notes(const Theme& theme) const {
    ImFont* const font = theme.font(Face::regular, Theme::small);
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    const float width = static_cast<float>(columns_) * cell_.x;
    float top = -FLT_MAX;
    for (const Note& note : notes_) {
        const ImRect culprit = box_of(note.extent, note.row);
        drawing.AddRectFilled({culprit.Min.x, culprit.Max.y - theme.px(2)},
                              {std::max(culprit.Max.x, culprit.Min.x + cell_.x), culprit.Max.y},
                              note.ink);
        top = std::max(top, culprit.Max.y);
        drawing.AddRectFilled({origin_.x, top + theme.px(3)},
                              {origin_.x + width, top + note.height - theme.px(3)},
                              faded(note.ink, 0.14F), theme.px(4));
        drawing.AddText(font, font_size(font), ImFloor({origin_.x + cell_.x, top + theme.px(7)}),
                        note.ink, note.text.c_str(), nullptr, width - 2 * cell_.x);
        top += note.height;
    }
}

void TextEditor::draw(const Theme& theme, Studio& studio, std::span<const Keystroke> strokes,
                      bool has_keys) {
    patcher::Document& document = studio.workspace.document;
    const ImRect area = ImGui::GetCurrentWindow()->Rect();
    ImGui::PushID(
        static_cast<int>(studio.workspace.openings())); // each document has its own scroll
    {
        const Pane pane("text", area, {}, colour::well, 0);
        font_ = theme.font(Face::mono, 15);
        cell_ = {width_of(font_, "m"), theme.px(17)};
        const float gutter =
            theme.px(14) + cell_.x * static_cast<float>(std::max<std::size_t>(
                                         std::to_string(rows_.rows().back().line).size(), 2));
        origin_ = ImGui::GetCursorScreenPos() + ImVec2(gutter, theme.px(8));
        columns_ = static_cast<int>((area.GetWidth() - gutter - theme.px(14)) / cell_.x);
        if (revision_ != document.revision() && !to_reveal_) {
            caret_.follow(rows_.text(), document.text());
        }
        follow(document);
        for (const Keystroke& stroke : strokes) {
            obey(document, stroke);
        }
        gather_notes(theme, studio);
        follow_mouse(document);
        if (const std::optional<std::size_t> offset = std::exchange(to_reveal_, std::nullopt)) {
            scroll_to(*offset);
        }
        for (auto row = static_cast<std::size_t>(std::max<std::ptrdiff_t>(row_at(area.Min.y), 0));
             row < rows_.rows().size() && top_of(row) < area.Max.y; ++row) {
            draw_row(theme, row, has_keys);
        }
        draw_notes(theme);
        if (document.text().empty()) {
            draw_text(font_, origin_ + ImVec2(cell_.x, cell_.y / 2), colour::faint,
                      studio.workspace.is_series() ? "Type a series: t = 1 + x*t^2"
                                                   : "Type here, or add blocks",
                      {0, 0.5F});
        }
        if (has_keys) {
            ImGui::GetWindowDrawList()->AddRect(area.Min, area.Max, faded(colour::accent, 0.45F),
                                                ImGui::GetStyle().ChildRounding, 0, theme.px(1));
        }
    }
    ImGui::PopID();
}

} // namespace rondo::ui
