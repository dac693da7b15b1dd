#include "cli/progress_bar.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace rondo {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t bar_width = 30;
constexpr const char* erase_line = "\r\033[K";

} // namespace

ProgressBar::ProgressBar()
    : is_terminal_(::isatty(STDERR_FILENO) != 0),
      next_drawing_(std::chrono::steady_clock::now() + 400ms) {}

ProgressBar::~ProgressBar() {
    if (is_drawn_) {
        std::fputs(erase_line, stderr);
    }
}

void ProgressBar::show(std::string_view activity, double done, double expected) {
    if (!is_terminal_ || std::chrono::steady_clock::now() < next_drawing_) {
        return;
    }
    next_drawing_ = std::chrono::steady_clock::now() + 100ms;
    is_drawn_ = true;
    const double share = done < expected ? std::min(done / expected, 0.99) : 0.99;
    const std::string filled(static_cast<std::size_t>(share * bar_width), '#');
    const std::string line = fmt::format("{}{} [{:.<{}}] {:2.0f}%  {:.1f} s", erase_line, activity,
                                         filled, bar_width, 100 * share, done);
    std::fputs(line.c_str(), stderr);
}

} // namespace rondo
