// A line on the terminal that appears only once work has proved long, and leaves no trace.
#pragma once

#include <chrono>
#include <string_view>

namespace rondo {

class ProgressBar {
public:
    ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    /// In seconds of sound. Cheap enough for every block; `expected` may prove too little.
    void show(std::string_view activity, double done, double expected);

private:
    bool is_terminal_;
    bool is_drawn_ = false;
    std::chrono::steady_clock::time_point next_drawing_;
};

} // namespace rondo
