// The app's colours, type and measures.
#pragma once

#include "ui/widgets/imgui_versions.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>
#include <vector>

namespace rondo::ui {

constexpr ImU32 rgb(unsigned hex, unsigned alpha = 255) {
    return IM_COL32(hex >> 16U, (hex >> 8U) & 255U, hex & 255U, alpha);
}

constexpr ImU32 faded(ImU32 colour, float opacity) {
    return (colour & ~IM_COL32_A_MASK) | static_cast<ImU32>(255 * opacity) << IM_COL32_A_SHIFT;
}

namespace colour {
constexpr ImU32 well = rgb(0x111318);   // the canvas, plots and the text
constexpr ImU32 panel = rgb(0x1A1D24);  // what surrounds them
constexpr ImU32 raised = rgb(0x272B35); // controls and blocks
constexpr ImU32 hovered = rgb(0x333947);
constexpr ImU32 border = rgb(0x2C313C);
constexpr ImU32 grid = rgb(0x21252E);
constexpr ImU32 text = rgb(0xE4E7EE);
constexpr ImU32 muted = rgb(0x939BAD);
constexpr ImU32 faint = rgb(0x646C7E);
constexpr ImU32 accent = rgb(0xF2AE52); // what is chosen, held or turned; numbers
constexpr ImU32 signal = rgb(0x52D3C4); // sound and its wires
constexpr ImU32 blue = rgb(0x78B7FF);
constexpr ImU32 violet = rgb(0xBBA0F7);
constexpr ImU32 green = rgb(0x9BD67F);
constexpr ImU32 error = rgb(0xF47174);
} // namespace colour

enum class Face : std::uint8_t { regular, bold, mono };

/// A glyph of Font Awesome, and what stands in for it where that is not installed.
struct Icon {
    const char* glyph;
    const char* word;
};

namespace icon {
constexpr Icon play{"\uf04b", ">"};
constexpr Icon pause{"\uf04c", "||"};
constexpr Icon rewind{"\uf048", "|<"};
constexpr Icon loop{"\uf01e", "L"};
constexpr Icon record{"\uf111", "R"};
constexpr Icon folder{"\uf07b", "/"};
constexpr Icon file{"\uf016", " "};
constexpr Icon up{"\uf062", ".."};
} // namespace icon

class Theme {
public:
    /// Line heights, before scaling.
    static constexpr float small = 14;
    static constexpr float normal = 16;
    static constexpr float large = 20;

    /// Fills ImGui's atlas and style. Without the fonts it uses ImGui's own.
    explicit Theme(float scale);

    [[nodiscard]] float scale() const { return scale_; }
    [[nodiscard]] float px(float size) const { return IM_ROUND(size * scale_); }
    [[nodiscard]] ImVec2 px(float x, float y) const { return {px(x), px(y)}; }

    /// The nearest of a ladder of sizes from 9 to 32. Text is crisp at `font_size` the font.
    [[nodiscard]] ImFont* font(Face face, float size = normal) const;
    [[nodiscard]] const char* operator()(const Icon& icon) const {
        return has_icons_ ? icon.glyph : icon.word;
    }

private:
    void load_fonts();
    void set_style() const;

    float scale_;
    bool has_icons_ = false;
    std::array<std::vector<ImFont*>, 3> fonts_;
};

} // namespace rondo::ui
