// The oscilloscope, the spectrum and the spectrogram, of the output or of a probed wire.
#pragma once

#include "analysis/spectrum.hpp"
#include "studio/sound/monitor.hpp"
#include "ui/widgets/plot.hpp"
#include "ui/window.hpp"

namespace rondo::ui {

class Scopes {
public:
    /// How far back the spectrogram goes.
    static constexpr double seconds_shown = 4;

    void draw(const Theme& theme, ImRect area, const Monitor& monitor, double rate,
              const std::string& probed);

private:
    static constexpr std::size_t columns = 256;
    static constexpr std::size_t rows = 160;

    void draw_wave(const Theme& theme, ImRect area, const Monitor& monitor, double rate,
                   const std::string& probed);
    void draw_spectrum(const Theme& theme, ImRect area, double rate) const;
    void draw_spectrogram(const Theme& theme, ImRect area, double rate) const;
    void extend_spectrogram(const Monitor& monitor, double rate);

    Spectrum fine_{8192};
    Spectrum quick_{2048};
    double milliseconds_ = 20;
    double reach_ = 0.25; // of the wave's axis
    Picture picture_;
    std::vector<std::uint32_t> pixels_ = std::vector<std::uint32_t>(columns * rows, colour::well);
    std::uint64_t columns_made_ = 0;
};

} // namespace rondo::ui
