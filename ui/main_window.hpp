// The app in its window, one frame at a time.
#pragma once

#include "ui/app.hpp"
#include "ui/shell.hpp"

namespace rondo::ui {

/// Unless the user has quit, destroying it leaves unsaved work to be recovered.
class MainWindow {
public:
    explicit MainWindow(const AppOptions& options);
    MainWindow(const MainWindow&) = delete;
    MainWindow& operator=(const MainWindow&) = delete;
    ~MainWindow();

    /// True if there is something new to show.
    bool update();
    /// Takes a frame's input and lays the frame out, for `Window::present`.
    void draw();

    Window window;
    Studio studio{Window::wake};
    Shell shell{studio};

private:
    void follow_scale();

    float usual_scale_;
    float scale_asked_ = 0;
    std::optional<Theme> theme_;
};

} // namespace rondo::ui
