// The undo steps of a text, each kept as the bytes that it changed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rondo::patcher {

class History {
public:
    /// Whether a step joins the last one, if that has its name and its run has not been ended.
    enum class Joins : std::uint8_t { never, if_touching, always };

    void record(std::string_view name, std::string_view before, std::string_view after,
                Joins joins);
    void end_run() { is_in_run_ = false; }

    [[nodiscard]] std::string_view undo_name() const;
    [[nodiscard]] std::string_view redo_name() const;
    /// Each changes `text`, and gives the end of the change; nothing if there is no step.
    std::optional<std::size_t> undo(std::string& text);
    std::optional<std::size_t> redo(std::string& text);

private:
    struct Step {
        std::string name;
        std::size_t offset = 0;
        std::string removed{};
        std::string added{};
    };

    static Step difference(std::string_view name, std::string_view before, std::string_view after);
    static std::optional<std::size_t> reverse(std::vector<Step>& from, std::vector<Step>& to,
                                              std::string& text);

    std::vector<Step> done_;
    std::vector<Step> undone_;
    bool is_in_run_ = false;
};

} // namespace rondo::patcher
