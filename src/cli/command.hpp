// A command as data: its help, its options and its work. Only arguments.cpp knows the parser.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace rondo {

using Action = std::function<void()>;
/// Reads an option's value, and keeps it. Throws UsageError.
using Take = std::function<void(const std::string& value)>;

struct Option {
    enum class Kind : std::uint8_t {
        value,          // if it is repeated, each is taken in turn, with a warning
        single_value,   // it cannot be repeated
        required_value, // it cannot be left out
        optional_value, // given alone, its value is empty
        flag
    };

    std::string names; // as in "-o,--output"; a name with no dash goes by its position
    std::string placeholder;
    std::string help;
    Take take;
    Kind kind = Kind::value;
    std::string needs{};      // another option's name
    std::string excludes{};   // likewise
    std::string to_combine{}; // what to write instead of repeating it
};

struct Command {
    std::string name;
    std::string summary;
    std::vector<std::string> examples;
    Action run; // owns what the options write to, and throws if it fails
    std::vector<Option> options{};
    Action check{}; // of the options together, once all are taken; throws UsageError

    /// The reference holds until the next is added.
    Option& add(Option option) { return options.emplace_back(std::move(option)); }

    Option& add_flag(std::string names, std::string help, bool& is_given) {
        return add({std::move(names), "", std::move(help),
                    [&is_given](const std::string&) { is_given = true; }, Option::Kind::flag});
    }
};

Take store(auto& target) {
    return [&target](const std::string& value) { target = value; };
}

/// Keeps `parse(value, limits...)`.
Take store(auto& target, auto parse, auto... limits) {
    return [=, &target](const std::string& value) { target = parse(value, limits...); };
}

} // namespace rondo
