// What the parts of the canvas share: the diagram in view, the selection, and the gesture under
// way.
#pragma once

#include "patcher/document/document.hpp"
#include "ui/canvas/hit.hpp"

#include <functional>

namespace rondo::ui {

struct Gesture {
    enum class Kind : std::uint8_t { none, pan, select, move, number, wire };

    Kind kind = Kind::none;
    ImGuiMouseButton button = ImGuiMouseButton_Left;
    Hit start{};
    patcher::Point from{};
    bool has_moved = false;
    std::uint64_t revision = 0; // of the document; if that changes, the gesture is dropped

    patcher::Ids kept{}; // of the selection, under a box

    double share = 0; // of a number's range
    double value = 0;
    std::optional<std::string> text_with_knob{};

    std::optional<std::size_t> source{}; // the block that a wire in hand comes from
    std::optional<Hit> target{};         // the pin that it would join
};

/// The palette's request: where the block goes, and the loose wire that it takes up.
struct Addition {
    patcher::Point position{};
    std::string from{};
    std::optional<patcher::PortRef> to{};
};

/// A text to be edited in place.
struct Entry {
    std::string hint;
    std::string text;
    patcher::Point position;
    /// Throws EditError to keep the field open.
    std::function<void(const std::string&)> accept;
};

class CanvasState {
public:
    /// Takes up this frame's document, and forgets what it no longer has.
    void begin_frame(patcher::Document& shown, const Theme& look, const ImRect& area);

    /// False if the edit was refused, which becomes the complaint.
    bool attempt(const std::function<void()>& edit);
    void refresh();

    void open(const std::string& step);
    /// Back to the first `depth` steps of the path.
    void leave(std::size_t depth);

    void select(patcher::Ids blocks);
    [[nodiscard]] bool is_selected(const std::string& id) const;
    /// Null unless just one block is selected.
    [[nodiscard]] const patcher::Block* chosen() const;
    [[nodiscard]] const patcher::Wire* chosen_wire() const;
    [[nodiscard]] patcher::PortRef port_of(const Hit& hit) const;
    /// The mouse if it is over the canvas, or else the middle.
    [[nodiscard]] patcher::Point point_of_work() const;

    patcher::Document* document = nullptr;
    const Theme* theme = nullptr;
    std::shared_ptr<const patcher::Diagram> diagram;
    patcher::Path path;
    Camera camera;
    patcher::Ids selection;
    std::optional<patcher::PortRef> wire; // selected, by where it ends
    Hit hover;
    Gesture gesture;
    std::string complaint;

    // Asked for in this frame.
    std::optional<Addition> addition;
    std::optional<Entry> entry;
    bool wants_menu = false;

private:
    std::vector<Camera> outer_cameras_; // one for each step of the path
};

} // namespace rondo::ui
