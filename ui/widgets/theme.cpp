#include "ui/widgets/theme.hpp"

#include <algorithm>
#include <filesystem>

namespace rondo::ui {
namespace {

namespace fs = std::filesystem;

constexpr std::array<float, 12> ladder{9, 11, 12, 13, 14, 15, 16, 18, 20, 23, 27, 32};
// Latin, Greek and Cyrillic; punctuation, superscripts, arrows and a little mathematics.
constexpr std::array<ImWchar, 19> letters{0x20,   0x17F,  0x391,  0x3C9,  0x401,  0x451,
                                          0x2013, 0x2026, 0x2039, 0x203A, 0x2070, 0x207B,
                                          0x2190, 0x2193, 0x2211, 0x221E, 0};
constexpr std::array<ImWchar, 3> pictures{0xF002, 0xF111, 0};

/// The first of these that is installed, or an empty path.
fs::path find_font(std::initializer_list<const char*> names) {
    std::error_code ignored;
    for (const char* name : names) {
        for (const char* folder : {"/usr/share/fonts", "/usr/local/share/fonts"}) {
            for (fs::recursive_directory_iterator entry(folder, ignored), end; entry != end;
                 entry.increment(ignored)) {
                if (entry->path().filename() == name && entry->is_regular_file(ignored)) {
                    return entry->path();
                }
            }
        }
    }
    return {};
}

} // namespace

Theme::Theme(float scale) : scale_(scale) {
    load_fonts();
    set_style();
}

void Theme::load_fonts() {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    atlas.Clear();
    const std::array files{
        find_font({"Inter-Regular.otf", "Inter-Regular.ttf", "DejaVuSans.ttf"}),
        find_font({"Inter-SemiBold.otf", "Inter-SemiBold.ttf", "DejaVuSans-Bold.ttf"}),
        find_font({"JetBrainsMono-Regular.ttf", "DejaVuSansMono.ttf"})};
    const fs::path icons = find_font({"fontawesome-webfont.ttf", "FontAwesome.otf"});
    has_icons_ = !icons.empty();
    for (std::size_t face = 0; face < files.size(); ++face) {
        for (const float size : ladder) {
            ImFontConfig config;
            config.SizePixels = px(size);
            config.OversampleH = config.SizePixels <= 20 ? 2 : 1;
            config.RasterizerMultiply = 1.15F; // light type on a dark ground looks thin
            fonts_.at(face).push_back(
                files.at(face).empty() ? atlas.AddFontDefault(&config)
                                       : atlas.AddFontFromFileTTF(files.at(face).c_str(), px(size),
                                                                  &config, letters.data()));
            if (has_icons_ && face == 0 && size == normal) {
                config.MergeMode = true;
                atlas.AddFontFromFileTTF(icons.c_str(), px(13), &config, pictures.data());
            }
        }
    }
    ImGui::GetIO().FontDefault = font(Face::regular);
}

ImFont* Theme::font(Face face, float size) const {
    const auto* const nearest =
        std::ranges::min_element(ladder, {}, [size](float step) { return std::fabs(step - size); });
    return fonts_.at(
        static_cast<std::size_t>(face))[static_cast<std::size_t>(nearest - ladder.begin())];
}

void Theme::set_style() const {
    ImGuiStyle& style = ImGui::GetStyle() = ImGuiStyle();
    style.WindowPadding = {12, 10};
    style.FramePadding = {9, 5};
    style.ItemSpacing = {8, 7};
    style.CellPadding = {8, 2};
    style.WindowRounding = style.PopupRounding = 7;
    style.ChildRounding = 5;
    style.FrameRounding = style.GrabRounding = style.TabRounding = 5;
    style.ScrollbarSize = 11;
    style.ScrollbarRounding = 6;
    style.GrabMinSize = 10;
    style.WindowTitleAlign = {0.5F, 0.5F};
    style.ScaleAllSizes(scale_);

    const auto paint = [&](ImU32 value, std::initializer_list<ImGuiCol> parts) {
        for (const ImGuiCol part : parts) {
            style.Colors[part] = ImGui::ColorConvertU32ToFloat4(value);
        }
    };
    paint(colour::text, {ImGuiCol_Text});
    paint(colour::muted, {ImGuiCol_TextDisabled});
    paint(colour::panel,
          {ImGuiCol_WindowBg, ImGuiCol_MenuBarBg, ImGuiCol_TableHeaderBg, ImGuiCol_Tab});
    paint(rgb(0x20242D), {ImGuiCol_PopupBg});
    paint(0, {ImGuiCol_ChildBg, ImGuiCol_ScrollbarBg, ImGuiCol_NavHighlight, ImGuiCol_ResizeGrip});
    paint(colour::border,
          {ImGuiCol_Separator, ImGuiCol_TableBorderLight, ImGuiCol_TableBorderStrong,
           ImGuiCol_Button, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive, ImGuiCol_TabActive});
    paint(colour::well, {ImGuiCol_FrameBg, ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive});
    paint(colour::hovered,
          {ImGuiCol_Border, ImGuiCol_HeaderHovered, ImGuiCol_ScrollbarGrab, ImGuiCol_TabHovered});
    paint(rgb(0x414959), {ImGuiCol_ButtonHovered, ImGuiCol_ButtonActive, ImGuiCol_HeaderActive,
                          ImGuiCol_ScrollbarGrabHovered, ImGuiCol_ScrollbarGrabActive});
    paint(faded(colour::accent, 0.16F), {ImGuiCol_Header});
    paint(colour::accent, {ImGuiCol_CheckMark, ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive,
                           ImGuiCol_PlotHistogram});
    paint(faded(colour::blue, 0.3F), {ImGuiCol_TextSelectedBg});
    paint(rgb(0xFFFFFF, 5), {ImGuiCol_TableRowBgAlt});
    paint(rgb(0x000000, 140), {ImGuiCol_ModalWindowDimBg});
}

} // namespace rondo::ui
