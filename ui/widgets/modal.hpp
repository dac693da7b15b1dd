// A dialog in the middle of the window, which holds up all other input.
#pragma once

#include "ui/widgets/widgets.hpp"

namespace rondo::ui {

/// It is shown in each frame in which one of these lives, until `close`.
class Modal {
public:
    Modal(const Theme& theme, const char* id, std::string_view title, float width);
    Modal(const Modal&) = delete;
    Modal& operator=(const Modal&) = delete;
    ~Modal();

    /// A row at the right. Enter chooses the last, and Escape the first. Gives the one chosen.
    [[nodiscard]] std::optional<std::size_t>
    buttons(std::initializer_list<const char*> names) const;
    static void close() { ImGui::CloseCurrentPopup(); }

private:
    const Theme& theme_;
    bool is_open_ = false;
};

/// Starts a row of a form, and leaves the rest of it to the next item.
void form_label(const Theme& theme, std::string_view text);

} // namespace rondo::ui
