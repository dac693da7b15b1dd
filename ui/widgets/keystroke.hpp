#pragma once

#include <cstdint>
#include <string>

namespace rondo::ui {

enum class Key : std::uint8_t {
    character, // typed, or a letter or sign pressed with Ctrl
    left,
    right,
    up,
    down,
    home,
    end,
    page_up,
    page_down,
    backspace,
    erase,
    enter,
    tab,
    escape,
    f1,
    f2
};

/// One press of a key, or one repeat. None is ever lost, however quick.
struct Keystroke {
    Key key = Key::character;
    std::string text{}; // UTF-8. With Ctrl, what the key's cap says, in lower case
    bool ctrl = false;
    bool shift = false;
    std::string signs{}; // with Ctrl, the digits and signs that the key may mean, likeliest first

    [[nodiscard]] bool is_typing() const { return key == Key::character && !ctrl; }
    [[nodiscard]] bool is_ctrl(char letter) const {
        return key == Key::character && ctrl && text.size() == 1 && text[0] == letter;
    }
    bool operator==(const Keystroke&) const = default;
};

} // namespace rondo::ui
