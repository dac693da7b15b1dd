// Uses the real window at random: monkey SEED [STEPS]
// It runs every command of the menus by the mouse and by its shortcut, with STEPS random gestures
// in between, and answers each dialog. Run it in an empty folder, under on-desktop.
#include "reading/input_file.hpp"
#include "synth/notes.hpp"
#include "ui/hands.hpp"

#include <fmt/core.h>

#include <fstream>
#include <random>

namespace rondo::test {
namespace {

namespace fs = std::filesystem;
using ui::Key;

/// What a document is, as far as saving and undoing go.
struct Content {
    std::string text;
    bool is_series = false;

    bool operator==(const Content&) const = default;
};

class Monkey {
public:
    explicit Monkey(unsigned seed) : dice_(seed) {
        std::ofstream("layers.rondo") << "import pluck\nimport reverb (room)\n"
                                         "out = pluck*param \"level\" 0.5 0 1\nmaster s = room s\n";
        std::ofstream("series.rondo") << "t = 1 + x*t^2\n";
        std::ofstream("no patch.wav") << "RIFF....WAVE";
        start("layers.rondo");
    }

    void run(std::size_t gestures) {
        std::vector<std::function<void()>> steps(gestures, [this] { make_gesture(); });
        // NOLINTNEXTLINE(modernize-loop-convert): a restart makes the commands anew
        for (std::size_t index = 0; index < commands().size(); ++index) {
            if (!commands()[index].name.empty()) {
                steps.emplace_back([this, index] { run_command(commands()[index], false); });
            }
            if (commands()[index].shortcut) {
                steps.emplace_back([this, index] { run_command(commands()[index], true); });
            }
        }
        for (std::size_t left = steps.size(); left > 0; --left) {
            std::swap(steps[below(left)], steps[left - 1]);
            take_step(steps[left - 1]);
            if (left % 20 == 1) {
                check_undo();
                check_saving();
            }
        }
    }

private:
    std::size_t below(std::size_t count) { return dice_() % count; }
    std::string one_of(std::initializer_list<const char*> words) {
        return std::data(words)[below(words.size())];
    }
    ImVec2 point_in(const ImRect& area) {
        const auto share = [&] { return static_cast<float>(below(1000)) / 1000; };
        return area.Min + area.GetSize() * ImVec2{share(), share()};
    }
    static void log(const std::string& what) {
        fmt::print("{}\n", what);
        std::fflush(stdout);
    }

    Studio& studio() { return app_->studio; }
    Workspace& workspace() { return studio().workspace; }
    Hands hands() { return Hands(*app_); }
    const std::vector<ui::Command>& commands() { return app_->shell.commands(); }
    Content content() { return {workspace().document.text(), workspace().is_series()}; }

    void start(const std::string& patch) {
        app_.reset();
        app_ = std::make_unique<ui::MainWindow>(ui::AppOptions{.patch = patch});
        await_sound();
        first_ = content();
    }

    void await_sound() {
        hands().await([&] { return !studio().is_compiling(); }, "it never compiles");
    }

    void take_step(const std::function<void()>& step) {
        const bool had_changes = workspace().is_modified();
        const std::uint64_t openings = workspace().openings();
        was_asked_ = false;
        step();
        answer_dialogs();
        const bool is_replaced = workspace().openings() != openings &&
                                 workspace().undo_name().empty() && workspace().redo_name().empty();
        expect(!had_changes || was_asked_ || !(is_replaced || app_->shell.is_closed()),
               "changes were dropped with no question");
        if (app_->shell.is_closed()) {
            start(one_of({"layers.rondo", "series.rondo", "pluck", "iir"}));
        } else if (is_replaced) {
            first_ = content();
        }
        await_sound();
        expect(hands().colours_on_screen() > 50, "the window is blank");
    }

    void run_command(const ui::Command& command, bool by_shortcut) {
        log(fmt::format("{} > {}{}", command.menu, command.name,
                        by_shortcut ? ", by its keys" : ""));
        if (!command.is_enabled()) {
            make_room_for(command);
        }
        by_shortcut ? hands().press(command.shortcut.value()) : hands().choose_from_menu(command);
    }

    /// Any command is enabled in a patch whose text has the keys, with a step to undo and to redo.
    void make_room_for(const ui::Command& command) {
        if (workspace().is_series()) {
            hands().press_ctrl('n');
            while (!Hands::dialog().empty()) {
                was_asked_ = true;
                hands().click_dialog_button("Don't save");
            }
            first_ = content();
        }
        hands().press_ctrl('t');
        hands().type(" ");
        hands().press(Key::enter);
        hands().press_ctrl('z');
        expect(command.is_enabled(), "the monkey cannot enable this command");
    }

    void make_gesture() {
        const std::string name = one_of({"canvas", "canvas", "canvas", "knobs", "knobs", "Sounds",
                                         "editor", "transport", "series", "analysis", "Rondo"});
        const ImRect area =
            Hands::pane(name).GetArea() > 0 ? Hands::pane(name) : Hands::pane("Rondo");
        const std::size_t kind = below(13);
        log(fmt::format("gesture {} on {}", kind, name));
        if (kind < 3) {
            hands().click(point_in(area), kind == 0 ? 1 : 0);
        } else if (kind < 6) {
            const ImVec2 from = point_in(area);
            hands().drag(from, point_in(area));
        } else if (kind == 6) {
            hands().scroll(point_in(area), 3);
        } else if (kind == 7) {
            hands().press_ctrl('t');
            hands().type(one_of({"0.5*", " + x", "(", "\nk = 2", " -- note", "7"}));
            hands().press(static_cast<Key>(1 + below(static_cast<std::size_t>(Key::escape))));
        } else if (kind == 8) {
            turn_knob();
        } else if (kind == 9) {
            hands().drop(fs::absolute(one_of({"layers.rondo", "series.rondo", "no patch.wav"})));
        } else if (kind == 10) {
            edit_elsewhere();
        } else if (kind == 11 && workspace().is_series()) {
            hands().await([&] { return !studio().series.is_busy(); }, "the terms never come");
            if (!studio().series.is_stale()) {
                hands().click_item(one_of({"Harmonics", "Filter", "Waveshaper"}),
                                   Hands::pane("series").Min + ImVec2{4, ImGui::GetFontSize()},
                                   true);
            }
        } else if (below(3) == 0) {
            below(2) == 0 ? hands().close_window() : check_recovery();
        }
    }

    void turn_knob() {
        const ImRect row = Hands::pane("knobs");
        const ImVec2 dial{row.Min.x + 0.36F * row.GetHeight(), row.GetCenter().y};
        if (!workspace().is_series() && !studio().knobs().empty()) {
            const Content before = content();
            hands().drag(dial, dial + ImVec2{0, below(2) == 0 ? 30.0F : -30.0F});
            if (content() != before) {
                hands().press_ctrl('z');
                expect(content() == before, "a drag of a knob is not one undo step");
                hands().press_ctrl('z', true);
            }
        }
    }

    /// As another program would, while the app has changes of its own.
    void edit_elsewhere() {
        if (workspace().is_modified() && !workspace().path().empty()) {
            std::ofstream(workspace().path(), std::ios::app) << "\n-- from elsewhere\n";
            hands().press_ctrl('s');
            expect(Hands::dialog() == "conflict", "a save did not ask about another's change");
        }
    }

    void answer_dialogs() {
        for (int round = 0;
             ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup) || ImGui::GetIO().WantTextInput;
             ++round) {
            const std::string dialog = Hands::dialog();
            log("  answering " + (dialog.empty() ? "a menu or a field" : dialog));
            expect(round < 20, "a dialog will not close");
            was_asked_ |= dialog == "changes";
            expect(dialog.empty() || hands().colours_on_screen() > 50, "the dialog is blank");
            if (round > 5 || below(6) == 0) {
                hands().press(Key::escape);
            } else {
                answer(dialog);
            }
        }
    }

    void answer(const std::string& dialog) {
        if (dialog == "file") { // no clicks, which could lead out of the folder
            name_file(one_of({"layers", "series", "mine", "mine", "x.mp3", "absent/a"}));
        } else if (dialog == "changes") {
            hands().click_dialog_button(one_of({"Cancel", "Don't save", "Save"}));
        } else if (dialog == "conflict") {
            hands().click_dialog_button(one_of({"Cancel", "Overwrite", "Save as…", "Reload"}));
        } else if (below(2) == 0 && !GImGui->OpenPopupStack.empty()) {
            hands().click(point_in(GImGui->OpenPopupStack.back().Window->Rect()));
        } else {
            hands().type(one_of({"0.3", "lowp", "sum", "name"}));
            hands().press(Key::enter);
        }
    }

    void name_file(const std::string& name) {
        hands().press_ctrl('a');
        hands().type(fs::absolute(name).native());
        hands().press(Key::enter);
        if (Hands::dialog() == "file") { // it may ask whether to replace the file
            hands().press(Key::enter);
        }
    }

    void check_undo() {
        log("undoing all, and redoing it");
        const Content last = content();
        int steps = 0;
        for (; !workspace().undo_name().empty(); ++steps) {
            expect(steps < 10000, "undo never ends");
            hands().press_ctrl('z');
        }
        expect(content() == first_,
               "undo led to\n" + content().text + "\nand not to\n" + first_.text);
        for (; steps > 0; --steps) {
            hands().press_ctrl('z', true);
        }
        expect(content() == last, "redo led to\n" + content().text + "\nand not to\n" + last.text);
    }

    /// The start of a note, or nothing if the text has an error.
    static std::vector<double> sound_of(RendererOptions options) {
        constexpr std::size_t frames = 4096;
        try {
            options.score = parse_notes("A3:1");
            options.block_frames = frames;
            Renderer renderer(std::move(options));
            SoundBlock block(frames);
            const std::size_t made = renderer.render(block.output(), frames);
            return {block.input()[0], block.input()[0] + made};
        } catch (const ProgramError&) {
            return {};
        }
    }

    std::vector<KnobSetting> knobs_heard() {
        await_sound();
        std::vector<KnobSetting> knobs;
        for (const KnobState& state : studio().knobs()) {
            knobs.push_back({state.knob.name, state.value});
        }
        return studio().outcome().errors.empty() ? knobs : std::vector<KnobSetting>{};
    }

    void check_saving() {
        log("saving, and opening that");
        const std::vector<KnobSetting> knobs = knobs_heard();
        const std::vector<double> heard =
            sound_of({.source = workspace().source(), .knobs = knobs});
        const fs::path path = fs::absolute(fmt::format("saved{}.rondo", ++saves_));
        hands().press_ctrl('s', true);
        name_file(path);
        expect(workspace().path() == path && !workspace().is_modified(), "it was not saved");
        const Content saved = content();
        // A faulty patch that reads `x` is a valid series, and its file cannot say which it was.
        const bool may_become_series = !saved.is_series && !studio().outcome().errors.empty();
        hands().press_ctrl('o');
        name_file(path);
        first_ = content();
        expect(first_.text == saved.text && (first_ == saved || may_become_series) &&
                   workspace().undo_name().empty(),
               "another document was opened");
        expect(
            std::ranges::equal(knobs_heard(), knobs, {}, &KnobSetting::value, &KnobSetting::value),
            "the knobs have moved");
        expect(sound_of({.source = {path, read_text(path, FileKind::program).text}}) == heard,
               "the file does not sound as the app did");
    }

    void check_recovery() {
        if (workspace().is_modified()) {
            log("ending with no question, and starting again");
            const Content last = content();
            was_asked_ = true;
            start("");
            expect(content() == last, "unsaved work was not recovered");
        }
    }

    std::mt19937 dice_;
    std::unique_ptr<ui::MainWindow> app_;
    Content first_; // where undo must lead
    bool was_asked_ = false;
    int saves_ = 0;
};

} // namespace
} // namespace rondo::test

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    ::setenv("HOME", std::filesystem::current_path().c_str(), 1);
    rondo::test::Monkey(static_cast<unsigned>(std::stoul(arguments.at(0))))
        .run(arguments.size() > 1 ? std::stoul(arguments[1]) : 40);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "monkey: %s\n", error.what());
    return 1;
}
