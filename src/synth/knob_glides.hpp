// Knobs move to a new value in a straight line, since a jump would click. A toggle or a choice
// has no values in between, so it jumps.
#pragma once

#include "language/knob.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace rondo {

class KnobGlides {
public:
    KnobGlides(const std::vector<Knob>& knobs, std::size_t glide_frames) {
        for (const Knob& knob : knobs) {
            glides_.push_back({knob.steps() ? 1 : glide_frames, knob.initial, knob.initial});
        }
    }

    void jump(std::size_t knob, double value) {
        glides_[knob] = {glides_[knob].frames, value, value};
    }

    void aim(std::size_t knob, double value) {
        glides_[knob].target = value;
        glides_[knob].frames_left = glides_[knob].frames;
        frames_left_ = std::max(frames_left_, glides_[knob].frames);
    }

    [[nodiscard]] bool is_moving() const { return frames_left_ > 0; }

    /// Calls `set(knob, value)` with where each moving knob will be after `frames`.
    template <class Set> void advance(std::size_t frames, Set set) {
        frames_left_ -= std::min(frames, frames_left_);
        for (std::size_t knob = 0; knob < glides_.size(); ++knob) {
            Glide& glide = glides_[knob];
            if (glide.frames_left > 0) {
                const std::size_t step = std::min(frames, glide.frames_left);
                glide.value =
                    std::lerp(glide.value, glide.target,
                              static_cast<double>(step) / static_cast<double>(glide.frames_left));
                glide.frames_left -= step;
                set(knob, glide.value);
            }
        }
    }

private:
    struct Glide {
        std::size_t frames = 0;
        double value = 0;
        double target = 0;
        std::size_t frames_left = 0;
    };

    std::size_t frames_left_ = 0; // of the longest
    std::vector<Glide> glides_;
};

} // namespace rondo
