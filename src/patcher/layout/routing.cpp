#include "patcher/layout/routing.hpp"

#include "patcher/layout/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace rondo::patcher {
namespace {

constexpr float clearance = 8;
constexpr float lane_width = 6;
constexpr float turning_room = 12;
constexpr float longest_lead = 60;
constexpr float blocked_toll = 2000;
constexpr float far_away = 1e7F;
constexpr std::size_t most_routed_wires = 1500;

struct Gap {
    float top;
    float bottom;
    float toll = 0; // for a turn into it that would pass under a block
};

/// Blocks above one another, which a wire must pass through one of the gaps between them.
struct Wall {
    float left;
    float right;
    std::vector<Gap> gaps{};
    Gap chosen{};
    float y = 0;
};

/// Adds a curve that leaves and arrives level. Each `pull` is how far it runs on, and which way.
void curve_to(std::vector<Point>& route, Point to, float first_pull, float last_pull) {
    const Point from = route.back();
    const Point first = from + Point{first_pull, 0};
    const Point last = to - Point{last_pull, 0};
    const int steps = std::clamp(static_cast<int>(std::fabs(to.y - from.y) / 2), 0, 12) + 4;
    for (int step = 1; step < steps && from.y != to.y; ++step) {
        const float t = static_cast<float>(step) / static_cast<float>(steps);
        const float s = 1 - t;
        route.push_back(from * (s * s * s) + first * (3 * s * s * t) + last * (3 * s * t * t) +
                        to * (t * t * t));
    }
    if (std::fabs(to.x - from.x) + std::fabs(to.y - from.y) > 0.01F) {
        route.push_back(to);
    }
}

void glide_to(std::vector<Point>& route, Point to) {
    const float pull = (to.x - route.back().x) / 2;
    curve_to(route, to, pull, pull);
}

/// Goes up or down to `y` and turns back, on the side that `reach` points to.
void turn_back(std::vector<Point>& route, float y, float reach) {
    constexpr int steps = 5;
    const Point from = route.back();
    const float rise =
        std::copysign(std::min(std::fabs(reach), std::fabs(y - from.y) / 2), y - from.y);
    for (int step = 1; step <= 2 * steps + 1; ++step) {
        const bool is_back = step > steps;
        const float angle = 1.5708F * static_cast<float>(is_back ? step - 1 : step) / steps;
        const Point point{from.x + reach * std::sin(angle),
                          (is_back ? y - rise : from.y + rise) - rise * std::cos(angle)};
        // The two quarters may meet, and a line of no length would be drawn as a spike.
        if (step != steps + 1 || std::fabs(point.y - route.back().y) > 0.5F) {
            route.push_back(point);
        }
    }
}

void keep_level(Wall& wall, float y) {
    if (std::ranges::any_of(wall.gaps, [y](Gap gap) { return gap.top <= y && y <= gap.bottom; })) {
        wall.gaps = {{y, y}};
    }
}

/// How far a wire must run on from a pin before it can turn to `y` clear of `boxes`.
std::optional<float> turning_point(const std::vector<Box>& boxes, Point pin, float y, float reach) {
    constexpr int steps = 10;
    for (int step = 0; step <= steps; ++step) {
        const float x =
            pin.x + std::copysign(longest_lead, reach) * static_cast<float>(step) / steps;
        const Box climb{{x + reach - 3, std::min(pin.y, y)}, {x + reach + 3, std::max(pin.y, y)}};
        if (std::ranges::none_of(boxes, [&](const Box& box) { return box.meets(climb); })) {
            return x;
        }
    }
    return std::nullopt;
}

bool runs_forward(Point from, Point to) {
    return to.x > from.x + 4;
}

class Router {
public:
    explicit Router(const std::vector<Block>& blocks) {
        for (const Block& block : blocks) {
            boxes_.push_back(box_of(block));
        }
        std::sort(boxes_.begin(), boxes_.end(),
                  [](const Box& a, const Box& b) { return a.least.x < b.least.x; });
    }

    std::vector<Point> route(Point from, Point to, std::size_t source) {
        return runs_forward(from, to) ? forward(from, to, source) : backward(from, to, source);
    }

private:
    struct Lane {
        float y;
        std::size_t source;
    };

    std::vector<Point> forward(Point from, Point to, std::size_t source) {
        std::vector<Point> route = free_route(from, to);
        if (is_clear(route) || to.x - from.x < 2 * turning_room) {
            return route;
        }
        std::vector<Wall> walls = walls_between(from.x + 1, to.x - 1);
        // Beside wider neighbours of its own blocks, it has no room to change gap.
        for (Wall& wall : walls) {
            if (wall.left < from.x || wall.right > to.x) {
                keep_level(wall, wall.left < from.x ? from.y : to.y);
            }
        }
        thread(walls, from.y, to.y, source);
        route = {from};
        for (const Wall& wall : walls) {
            for (const float x : {wall.left, wall.right}) {
                glide_to(route,
                         {std::clamp(x, from.x + turning_room, to.x - turning_room), wall.y});
            }
        }
        glide_to(route, to);
        return route;
    }

    std::vector<Point> backward(Point from, Point to, std::size_t source) {
        std::vector<Wall> walls = walls_between(to.x - 5, from.x + 5);
        std::ranges::reverse(walls);
        // Turns that lie side by side are told apart by their widths.
        const float reach = 10 + 4 * static_cast<float>(source % 3);
        const std::vector<Box> near_from = boxes_near(from.x + longest_lead / 2);
        const std::vector<Box> near_to = boxes_near(to.x - longest_lead / 2);
        for (Gap& gap : walls.front().gaps) {
            gap.toll +=
                turning_point(near_from, from, std::clamp(from.y, gap.top, gap.bottom), reach)
                    ? 0
                    : blocked_toll;
        }
        for (Gap& gap : walls.back().gaps) {
            gap.toll += turning_point(near_to, to, std::clamp(to.y, gap.top, gap.bottom), -reach)
                            ? 0
                            : blocked_toll;
        }
        thread(walls, from.y, to.y, source);
        const float right = turning_point(near_from, from, walls.front().y, reach).value_or(from.x);
        const float left = turning_point(near_to, to, walls.back().y, -reach).value_or(to.x);
        std::vector<Point> route{from};
        glide_to(route, {right, from.y});
        turn_back(route, walls.front().y, reach);
        for (const Wall& wall : walls) {
            glide_to(route, {std::min(wall.right, route.back().x), wall.y});
            glide_to(route, {std::max(wall.left, left), wall.y});
        }
        glide_to(route, {left, walls.back().y});
        turn_back(route, to.y, -reach);
        glide_to(route, to);
        return route;
    }

    [[nodiscard]] std::vector<Box> boxes_near(float x) const {
        std::vector<Box> near;
        for (const Box& box : boxes_) {
            if (box.least.x < x + longest_lead && box.most.x > x - longest_lead) {
                near.push_back(box);
            }
        }
        return near;
    }

    [[nodiscard]] bool is_clear(const std::vector<Point>& route) const {
        for (const Box& box : boxes_) {
            if (box.most.x <= route.front().x + 1 || box.least.x >= route.back().x - 1) {
                continue;
            }
            for (std::size_t next = 1; next < route.size(); ++next) {
                const Point a = route[next - 1];
                const Point b = route[next];
                if (box.grown(3).meets({{a.x, std::min(a.y, b.y)}, {b.x, std::max(a.y, b.y)}})) {
                    return false;
                }
            }
        }
        return true;
    }

    [[nodiscard]] std::vector<Wall> walls_between(float left, float right) const {
        std::vector<Wall> walls;
        for (const Box& box : boxes_) {
            if (box.most.x > left && box.least.x < right) {
                if (walls.empty() || box.least.x > walls.back().right + clearance) {
                    walls.push_back({box.least.x, box.most.x});
                }
                walls.back().right = std::max(walls.back().right, box.most.x);
                walls.back().gaps.push_back({box.least.y - clearance, box.most.y + clearance});
            }
        }
        for (Wall& wall : walls) {
            std::vector<Gap> filled = std::exchange(wall.gaps, {});
            std::sort(filled.begin(), filled.end(), [](Gap a, Gap b) { return a.top < b.top; });
            float top = -far_away;
            for (const Gap& block : filled) {
                if (block.top >= top) {
                    wall.gaps.push_back({top, block.top});
                }
                top = std::max(top, block.bottom);
            }
            wall.gaps.push_back({top, far_away});
        }
        return walls;
    }

    /// What it costs to share a gap with other wires, if they leave no room.
    [[nodiscard]] float crowding(const Wall& wall, Gap gap, std::size_t source) const {
        const auto found = lanes_.find(wall.right);
        float room = gap.bottom - gap.top;
        for (std::size_t n = 0; found != lanes_.end() && n < found->second.size(); ++n) {
            const Lane& lane = found->second[n];
            if (lane.y >= gap.top && lane.y <= gap.bottom) {
                if (lane.source == source) {
                    return 0;
                }
                room -= lane_width;
            }
        }
        return room < 0 ? 60 : 4;
    }

    /// Chooses the gaps that need the least climbing, and a lane of its own in each.
    void thread(std::vector<Wall>& walls, float from, float to, std::size_t source) {
        struct Way {
            float y;
            float cost;
            std::size_t before;
        };
        std::vector<std::vector<Way>> ways{{{from, 0, 0}}};
        const auto best_into = [&](Gap gap) {
            Way best{0, far_away * far_away, 0};
            for (std::size_t before = 0; before < ways.back().size(); ++before) {
                const Way& way = ways.back()[before];
                const float y = std::clamp(way.y, gap.top, gap.bottom);
                if (const float cost = way.cost + std::fabs(y - way.y); cost < best.cost) {
                    best = {y, cost, before};
                }
            }
            return best;
        };
        for (const Wall& wall : walls) {
            std::vector<Way> next;
            for (const Gap gap : wall.gaps) {
                next.push_back(best_into(gap));
                next.back().cost += gap.toll + crowding(wall, gap, source);
            }
            ways.push_back(std::move(next));
        }
        std::size_t chosen = best_into({to, to}).before;
        for (std::size_t index = walls.size(); index-- > 0;) {
            walls[index].chosen = walls[index].gaps[chosen];
            chosen = ways[index + 1][chosen].before;
        }
        for (Wall& wall : walls) {
            from = wall.y = take_lane(wall, from, source);
        }
    }

    float take_lane(const Wall& wall, float wish, std::size_t source) {
        constexpr int most_tries = 24;
        std::vector<Lane>& lanes = lanes_[wall.right];
        const Gap gap = wall.chosen;
        wish = std::clamp(wish, gap.top, gap.bottom);
        for (int tried = 0; tried < most_tries; ++tried) {
            const int step = tried % 2 == 0 ? -tried / 2 : (tried + 1) / 2;
            const float y = wish + lane_width * static_cast<float>(step);
            const auto near = std::ranges::find_if(
                lanes, [&](const Lane& lane) { return std::fabs(lane.y - y) < lane_width - 0.5F; });
            if (near != lanes.end() && near->source == source) {
                return near->y;
            }
            if (near == lanes.end() && y >= gap.top - 2 && y <= gap.bottom + 2) {
                lanes.push_back({y, source});
                return y;
            }
        }
        return wish;
    }

    std::vector<Box> boxes_;                   // from left to right
    std::map<float, std::vector<Lane>> lanes_; // by the right side of their wall
};

} // namespace

std::vector<Point> free_route(Point from, Point to) {
    const float pull = runs_forward(from, to) ? (to.x - from.x) / 2 : 30 + (from.x - to.x) / 4;
    std::vector<Point> route{from};
    curve_to(route, to, pull, pull);
    return route;
}

void route_wires(Diagram& diagram) {
    Router router(diagram.blocks);
    for (Wire& wire : diagram.wires) {
        const Point from = output_pin(diagram.blocks[wire.from]);
        const Point to = input_pin(diagram.blocks[wire.to], wire.port);
        wire.route = diagram.wires.size() > most_routed_wires ? free_route(from, to)
                                                              : router.route(from, to, wire.from);
    }
}

} // namespace rondo::patcher
