#include "ui/app.hpp"

#include "ui/main_window.hpp"

namespace rondo::ui {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto frame_in_use = 16ms;
constexpr auto frame_in_motion = 33ms;
constexpr auto idle_poll = 100ms;
constexpr auto settling_time = 700ms; // after any input, for tooltips to appear

} // namespace

void run_app(const AppOptions& options) {
    MainWindow app(options);
    Window& window = app.window;
    const Shell& shell = app.shell;
    Clock::time_point drawn_at;
    Clock::time_point stirred_at;
    while (!shell.is_closed() && !options.is_interrupted()) {
        const bool has_news = app.update();
        stirred_at = has_news || window.has_input() ? Clock::now() : stirred_at;
        const bool is_lively = Clock::now() - stirred_at < settling_time || shell.is_in_motion();
        const auto due = drawn_at + (window.has_input() ? frame_in_use : frame_in_motion);
        if (window.is_behind() || (is_lively && Clock::now() >= due)) {
            drawn_at = Clock::now();
            app.draw();
            window.present();
            Window::wait(0s);
        } else {
            Window::wait(is_lively ? due - Clock::now() : idle_poll);
        }
    }
}

} // namespace rondo::ui
