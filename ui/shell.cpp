#include "ui/shell.hpp"

#include "ui/panels/analysis_panel.hpp"
#include "ui/panels/knobs.hpp"
#include "ui/panels/master.hpp"
#include "ui/panels/piano.hpp"
#include "ui/panels/status_bar.hpp"
#include "ui/panels/transport_bar.hpp"

namespace rondo::ui {
namespace {

constexpr float gap = 6; // between panes, where the splitters are
constexpr float least_canvas = 190;
constexpr int narrow_width = 1100;

enum class Side : std::uint8_t { left, right, bottom };

/// Takes a pane off one side of `area`, with a splitter that changes its `size`.
ImRect cut_pane(const Theme& theme, const char* name, ImRect& area, Side side, float& size,
                float least, float greatest_share) {
    const float room = (side == Side::bottom ? area.GetHeight() : area.GetWidth()) / theme.scale();
    const float most = std::max(least, std::min(room * greatest_share, room - least_canvas));
    const float shown = std::clamp(size, least, most);
    const auto cut = side == Side::left ? cut_left : side == Side::right ? cut_right : cut_bottom;
    const ImRect pane = cut(area, theme.px(shown));
    if (const float pull = splitter(name, cut(area, theme.px(gap)), theme); pull != 0) {
        size = std::clamp(IM_ROUND(shown + (side == Side::left ? pull : -pull)), least, most);
    }
    return pane;
}

/// At the foot of the row, which stays where it is when the row's height changes.
void draw_view_choice(const Theme& theme, ImRect area, bool& shows_analysis) {
    const WithFont font(theme.font(Face::regular, Theme::small));
    cut_bottom(area, theme.px(17));
    for (const bool is_analysis : {true, false}) {
        ImGui::SetCursorScreenPos(cut_bottom(area, theme.px(28)).Min);
        if (toggle_button(is_analysis ? "Analysis" : "Scopes", is_analysis == shows_analysis,
                          {area.GetWidth(), 0})) {
            shows_analysis = is_analysis;
        }
        tooltip(is_analysis ? "The exact transfer function of a linear patch (Ctrl+4)"
                            : "The sound as it plays");
    }
}

bool has_popup() {
    return ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
}

bool is_clicked_here() {
    return ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows |
                                  ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
           (ImGui::IsMouseClicked(0) || ImGui::IsMouseClicked(1));
}

} // namespace

Shell::Shell(Studio& studio) : studio_(studio) {
    commands_ = make_commands({studio_, files_, dialogs_, editor_, editor_has_keys_, strokes_});
}

WindowEvents Shell::events() {
    return {.on_key =
                [this](PhysicalKey key) {
                    if (!key.is_down ||
                        !(key.has_modifier || is_typing() || studio_.workspace.is_series())) {
                        play_key(studio_.keyboard, key.place, key.is_down);
                    }
                },
            .on_focus_lost = [this] { studio_.keyboard.lift_all(); },
            .on_drop = [this](const std::string& path) { files_.take_drop(path); },
            .on_close = [this] { files_.quit(); }};
}

bool Shell::is_typing() const {
    return editor_has_keys_ || ImGui::GetIO().WantTextInput ||
           GImGui->WantTextInputNextFrame == 1 || has_popup();
}

bool Shell::update() {
    const bool has_news = studio_.update();
    return toasts_.update(studio_.notices.take()) || has_news;
}

bool Shell::is_in_motion() const {
    const AudioSession& sound = studio_.sound();
    const bool has_trace =
        sound.monitor.has_ever_moved() && static_cast<double>(sound.monitor.frames_still()) <
                                              (Scopes::seconds_shown + 0.5) * sound.rate();
    return has_trace || studio_.music.is_playing() || sound.recorded_seconds() ||
           studio_.running_export || ImGui::IsAnyMouseDown();
}

void Shell::follow_opening() {
    if (std::exchange(opening_seen_, studio_.workspace.openings()) !=
        studio_.workspace.openings()) {
        canvas_.emplace();
        editor_ = {};
        series_.reset_view();
        browser_.show_shelf_of(studio_.workspace);
        editor_has_keys_ =
            studio_.workspace.is_series() && studio_.workspace.document.text().empty();
        studio_.settings.layout.shows_editor |= editor_has_keys_;
    }
}

void Shell::share_strokes(std::vector<Keystroke> strokes) {
    const bool is_field_active = ImGui::GetIO().WantTextInput;
    if (had_popup_ || is_field_active) {
        // Menus have no keys of their own. Dialogs and text fields read theirs from ImGui.
        const int dialogs = ImGui::GetTopMostPopupModal() == nullptr ? 0 : 1;
        if (!is_field_active && GImGui->OpenPopupStack.Size > dialogs &&
            std::ranges::count(strokes, Key::escape, &Keystroke::key) > 0) {
            ImGui::ClosePopupToLevel(dialogs, true);
        }
        std::erase_if(strokes, [this](const Keystroke& stroke) {
            const Command* const command = command_for(commands_, stroke);
            return command == nullptr || !command->is_urgent;
        });
    }
    for (Keystroke& stroke : strokes) {
        const Command* const command = command_for(commands_, stroke);
        if (editor_has_keys_ && stroke.key == Key::escape) {
            editor_has_keys_ = false;
        } else if (command == nullptr) {
            strokes_.push_back(std::move(stroke));
        } else if (command->is_enabled()) {
            command->run();
        }
    }
}

void Shell::draw(const Theme& theme, std::vector<Keystroke> strokes) {
    Layout& layout = studio_.settings.layout;
    ImRect area({0, 0}, ImGui::GetIO().DisplaySize);
    layout.width = static_cast<int>(area.GetWidth() / theme.scale());
    layout.height = static_cast<int>(area.GetHeight() / theme.scale());
    share_strokes(std::move(strokes));

    ImGui::SetNextWindowPos(area.Min);
    ImGui::SetNextWindowSize(area.GetSize());
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
    ImGui::Begin("Rondo", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoScrollWithMouse |
                     ImGuiWindowFlags_NoBringToFrontOnFocus);
    ImGui::PopStyleVar(2);

    ImRect top = cut_top(area, theme.px(40));
    draw_menus(theme, cut_left(top, theme.px(330)), commands_);
    draw_transport_bar(theme, top, studio_, files_);
    draw_status_bar(theme, cut_bottom(area, theme.px(26)), studio_, dialogs_, editor_has_keys_);
    area.Expand(ImVec2(-theme.px(gap), 0));
    // In a narrow window the bottom panels need all of its width.
    const bool is_narrow = layout.width < narrow_width;
    if (!is_narrow) {
        draw_browser(theme, area);
    }
    follow_opening();
    if (studio_.workspace.is_series()) {
        series_.draw(
            theme,
            cut_pane(theme, "series edge", area, Side::bottom, layout.series_height, 200, 0.75F),
            studio_, files_);
    } else {
        draw_sound(theme, area);
    }
    if (is_narrow) {
        draw_browser(theme, area);
    }
    follow_opening();
    draw_document(theme, area);
    files_.draw(theme);
    if (!files_.is_asking()) { // two dialogs at once would shut each other out
        dialogs_.draw(theme);
    }
    ImGui::End();
    had_popup_ = has_popup();
}

void Shell::draw_browser(const Theme& theme, ImRect& area) {
    if (Layout& layout = studio_.settings.layout; layout.shows_browser) {
        browser_.draw(theme,
                      cut_pane(theme, "browser edge", area, Side::left, layout.browser_width, 190,
                               layout.width < narrow_width ? 0.2F : 0.3F),
                      studio_, files_);
    }
}

void Shell::draw_sound(const Theme& theme, ImRect& area) {
    Layout& layout = studio_.settings.layout;
    ImRect strip = cut_bottom(area, theme.px(104));
    if (strip.Contains(ImGui::GetMousePos()) && ImGui::IsMouseClicked(0) && !has_popup()) {
        editor_has_keys_ = false;
    }
    draw_master(theme, cut_right(strip, theme.px(142)), studio_);
    const float room = std::max(strip.GetWidth() - theme.px(least_piano_width), theme.px(200));
    const float knobs_width = std::min(width_of_knobs(theme, studio_), room);
    draw_knobs(theme, cut_left(strip, knobs_width), studio_);
    draw_piano(theme, strip, studio_, !is_typing());
    if (!layout.shows_scopes) {
        return;
    }
    ImRect row =
        layout.shows_analysis
            ? cut_pane(theme, "scopes edge", area, Side::bottom, layout.analysis_height, 170, 0.75F)
            : cut_pane(theme, "scopes edge", area, Side::bottom, layout.scopes_height, 110, 0.7F);
    draw_view_choice(theme, cut_left(row, theme.px(70)), layout.shows_analysis);
    const AudioSession& sound = studio_.sound();
    if (layout.shows_analysis) {
        draw_analysis(theme, row, studio_, files_);
    } else {
        const std::string probed = studio_.probed_name();
        scopes_.draw(theme, row, sound.monitor, sound.rate(),
                     probed.empty() || !is_probe_unheard_ ? probed : probed + " (unheard)");
    }
}

void Shell::draw_document(const Theme& theme, ImRect area) {
    Layout& layout = studio_.settings.layout;
    editor_has_keys_ = editor_has_keys_ && layout.shows_editor;
    const std::vector<Keystroke> strokes = std::exchange(strokes_, {});
    const auto strokes_if = [&, had_keys = editor_has_keys_](bool is_editor) {
        return std::span(strokes).first(is_editor == had_keys ? strokes.size() : 0);
    };
    if (layout.shows_editor) {
        const Pane pane("editor",
                        cut_pane(theme, "editor edge", area, Side::right, layout.editor_width, 220,
                                 layout.width < narrow_width ? 0.45F : 0.75F));
        editor_has_keys_ = editor_has_keys_ || is_clicked_here();
        editor_.draw(theme, studio_, strokes_if(true), editor_has_keys_);
    }
    const Pane pane("canvas", area, {}, colour::well);
    editor_has_keys_ = editor_has_keys_ && !is_clicked_here();
    CanvasReport report = canvas_->draw(studio_.workspace.document, theme, strokes_if(false));
    editor_.point_out(report.highlight);
    is_probe_unheard_ = report.is_probe_unheard;
    studio_.select(std::move(report.selection));
    if (!report.complaint.empty()) {
        studio_.notices.warn(std::move(report.complaint));
    }
    toasts_.draw(theme, area);
}

} // namespace rondo::ui
