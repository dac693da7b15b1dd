#include "native/random_patch.hpp"

#include <algorithm>
#include <vector>

namespace rondo::test {
namespace {

/// Fills in forms in which a capital letter stands for a random part:
///   E an expression, L one that may use any equation, as it is behind a delay
///   S a source, C a control from 0 to 1, M a slow or fast modulation from 0 to 1
///   G a gain, N a length, K a small length, D a length of at least 1, Z a length that may be 0
class Writer {
public:
    Writer(Dice& dice, bool is_instrument) : dice_(dice), is_instrument_(is_instrument) {}

    TwoSpellings program() {
        std::string text = "i = 0 : i + 1\nknob = param \"knob\" 0.5 0 1\n";
        equations_ = dice_.between(1, 5);
        banks_ = dice_.one_in(2) ? 0 : dice_.between(1, 2);
        for (int n = 0; n < equations_; ++n) {
            text += "s" + std::to_string(n) + " = " + fill("0.5*E + 0.4*E", 3, n) + "\n";
        }
        const std::string last = "s" + std::to_string(equations_ - 1);
        const std::string sum =
            (banks_ > 0 ? "b0 + " : "") + last + (is_instrument_ ? "*vel + " : " + ");
        text += "out = " + fill(dice_.one_in(4) ? "(" + sum + "E, E)" : sum + "E", 1, equations_) +
                "\n";
        TwoSpellings whole{text, text};
        for (int n = 0; n < banks_; ++n) {
            std::vector<std::string> lengths(static_cast<std::size_t>(dice_.between(1, 4)));
            std::ranges::generate(lengths, [&] { return fill("D", 0, 0); });
            const std::string input = fill("0.5*S + 0.5*L", 1, 0);
            const TwoSpellings bank = random_bank(dice_, "b" + std::to_string(n), lengths, input);
            whole.with_lists += bank.with_lists;
            whole.spelled_out += bank.spelled_out;
        }
        return whole;
    }

private:
    std::string pick(const std::vector<const char*>& forms) {
        return forms[static_cast<std::size_t>(
            dice_.between(0, static_cast<int>(forms.size()) - 1))];
    }

    std::string form_of_expression(int depth, int visible) {
        if (depth <= 0 && banks_ > 0 && dice_.one_in(5)) {
            return "b" + std::to_string(dice_.between(0, banks_ - 1));
        }
        if (depth <= 0) {
            return visible > 0 && !dice_.one_in(3)
                       ? "s" + std::to_string(dice_.between(0, visible - 1))
                       : "S";
        }
        return dice_.one_in(10)   ? form_with_table()
               : dice_.one_in(30) ? form_with_oversampling()
               : dice_.one_in(12) ? form_with_own_kernel()
               : dice_.one_in(4)  ? form_from_library()
                                  : form_from_language();
    }

    std::string form_from_library() {
        return pick({"0.5*highPass (200 + 3000*M) 0.7 E",
                     "bandPass (300 + N) (0.5 + C) E",
                     "0.5*notch (900 + N) 1 E",
                     "0.4*peak (500 + 900*C) 1 (6*G) E",
                     "0.4*lowShelf (90 + N) (6*G) E",
                     "0.4*highShelf 3000 (6*C) E",
                     "0.5*ladder (500 + 4000*M) (0.5*C) E",
                     "lowPass1 (20 + 5000*C) E",
                     "0.5*highPass1 N E",
                     "0.5*dcBlock E",
                     "average K E",
                     "biquad 0.2 0.1 0.1 (0.5*G) (0.2*C) E",
                     "0.4*comb (N/sr) (0.5*G) L",
                     "0.4*allpass ((1 + N*C)/sr) (0.5*G) E",
                     "0.4*echo (N/sr) (0.5*C) E",
                     "0.3*mono (pingPong (N/sr) 0.4 E)",
                     "delaySeconds (0.002*M) L",
                     "0.5*delayTuned 440 (3 + N*C) L",
                     "0.5*waveguide (200 + 900*C) 0.3 2000 L",
                     "0.01*mode (300 + N) 0.005 E",
                     "0.7*vibrato (5 + K) (50*C) E",
                     "tremolo N C E",
                     "0.7*left (chorus K C E)",
                     "0.5*saturate (1 + C) E",
                     "0.5*wavefold C E",
                     "crush 4 (2000 + N) (noise 5)",
                     "release 0.002 E",
                     "follower (0.001 + 0.01*C) E",
                     "slew (900 + N) S",
                     "sampleHold (metronome (7.3*N)) E",
                     "gain (-6*C) E",
                     "mix M E E",
                     "0.7*right (pan G E)",
                     "0.5*left (widen (2*C) (S, E))",
                     "0.2*atan2 E (1.5 + M)",
                     "0.3*atan2 (noise 6) (noise 7)",
                     "log10 (1 + abs E)",
                     "0.5*log2 (1 + abs E)",
                     "0.5*asin (0.5*tanh E)",
                     "0.5*sinh (tanh E)"});
    }

    std::string form_with_table() {
        return pick({"lookup (N*M - K) [sin (k*k) | k <- [0..N]]*E", "lookup (4*C) [G, G, G]*E",
                     "lookup (3*head C) ([G, G, G], [G, G])", "lookup (4*M - 0.5) [E, S, 0 : L]",
                     "lookupLinear (2 + 2*(0 : L)) [G, G, G, G, G]",
                     "0.7*lookupCubic (4 + 3*E) (take 9 (noise K))",
                     "0.7*sampler (0.2 + 2*C) (take N (noise K))",
                     "0.7*loopSampler K (10 + N) (0.3 + M) (take 700 (sinusoid N))",
                     "drop N (normalise (take 900 (noise K)))",
                     "0.6*wavetable (map (0.5*) [G, G, G, G, G, G]) (60.1 + 9000*C)",
                     "0.6*scanWavetable 3 (take 96 (0.5*noise K)) M (50.3 + 900*M)",
                     "convolve [0.3*G, 0, 0.3*C, 0.3*M] E", "convolve [0, 0.4*G, 0.4*G] L",
                     "convolve (take (256 + N) (0.004*noise K)) E",
                     "convolve (0 : take 4500 (0.001*noise K)) L",
                     R"(0.7*sampler (0.2 + 2*M) (soundFile "sound.wav"))",
                     R"(convolve (0.01*soundFile "sound.wav") E)",
                     "convolve (take 300 (0.005*noise 1), [G]) E"});
    }

    /// Banks, cascades side by side, FIR filters and followers.
    std::string form_with_own_kernel() {
        return pick(
            {"(\\u -> 0.002*sum [mode (300*k + 99*C) 0.005 u/k | k <- [1..3 + K*K]]) E",
             "(\\u -> 0.1*sum [bandPass (400*k) (1 + C) u | k <- [1..2 + K]]) E",
             "(\\u -> 0.1*sum [tanh (onePole (k*C/20) (delayBy (9*k) u)) | k <- [1..3 + K]]) L",
             "(\\u -> 0.1*sum [k/9*iir [0.1, C/9] [k/40, -0.2] (u*noise k) | k <- [1..4*K]]) E",
             "0.3*ladder (500 + 4000*M) 0.3 E - 0.3*ladder (500 + 4000*C) 0.4 E",
             "0.5*mono (foldr (\\k -> peak (200*k) 2 (3*C)) (E, S) [1..2 + K])",
             "(\\u -> 0.05*sum [sin (k + C)*delayBy (k + K) u | k <- [0..11 + 9*K]]) E",
             "0.05*iir [sin (k*k) | k <- [1..12 + K*K]] [0.3*G] E",
             "(\\u -> foldr (\\k rest -> 0.05*cos k*u + (0 : rest)) 0 [1..12 + K]) E",
             "(\\u -> 0.03*sum [delayBy (2*k + N) u | k <- [1..20]]) L",
             "(\\u -> let y = u + (if u > (0:y) then 0.5*C else 0.99)*((0:y) - u) in y) (abs E)",
             "(\\u -> let y = if u < (0:y) then mix 0.1 (0:y) u else mix C (0:y) u in y) (sin E)"});
    }

    std::string form_with_oversampling() {
        return pick({"0.7*oversample 2 tanh L", "0.5*oversample 8 (saturate (1 + C)) E",
                     "0.5*oversample 4 (ladder (500 + 4000*M) (0.5*C)) E",
                     "0.4*oversample 2 (\\u -> u + delayBy (1 + N*C) u*S) E",
                     "0.4*oversample 2 (\\u -> take (20*C) (noise 2) ++ delayFrac (1 + K*M) u) E",
                     "0.7*oversample 4 (\\u -> lookupLinear (2 + u) [G, G, G, G, G]) L",
                     "0.5*left (oversample 2 (comb (N/sr) (0.5*G)) (S, E))"});
    }

    std::string form_of_generator() {
        return pick({"saw (50.3 + 900*C)", "square (3.1*N)", "pulse (201.7 + N) M",
                     "triangle (90.1 + 900*M)", "sinusoid (noteHz (40 + 50*C))",
                     "fm (transpose K 220) C (sinusoid N)", "lfo N G C", "0.3*pinkNoise K",
                     "wander (20.3*N) K", "ramp G C 0.01", "fall (0.01 + 0.1*C)",
                     "plectrum (100 + N) 0.2 4000", "sequencer (3.7*N) [G, C, M]",
                     is_instrument_ ? "adsr 0.00213 0.01 C 0.01 gate"
                                    : "adsr 0.00213 0.01 C 0.01 (i < N)"});
    }

    std::string form_from_language() {
        return pick({"0.5*E + G*0.5*E",
                     "0.3*E - 0.3*E + 0.3*S",
                     "C*E",
                     "M*E",
                     "-E",
                     "E/(1 + C)",
                     "G : L",
                     "0 : L",
                     "0.6*(0 : L) - 0.3*(0 : 0 : L)",
                     "C : G : L",
                     "delayBy D L",
                     "delayBy D L",
                     "delayBy Z E",
                     "delayFrac D L",
                     "delayBy Z (0 : L)",
                     "take N (0 + S) ++ L",
                     "[G, C, G] ++ L",
                     "take (1 + 40*C) (0 + E) ++ L",
                     "take (20*C) S ++ E",
                     "take (50*C) E",
                     "tanh E",
                     "sin E",
                     "atan E",
                     "abs E",
                     "min E E",
                     "max E (G*C)",
                     "if M < 0.4 then E else E",
                     "if head C < 0.5 then E else E",
                     "(0.5*E)^2",
                     "0.3*exp (-abs E)",
                     "onePole (0.9*C) E",
                     "delayCubic (2 + D) L",
                     "lowPass (900 + 900*C) 0.6 (lowPass 5000 0.5 (lowPass (90 + N) 0.7 E))",
                     "foldr (\\k -> iir [0.2, 0.3*C] [0.03*k, -0.1]) E [1..2 + K]",
                     "smooth 0.001 C*E",
                     "tail (0 : 0 : L)",
                     "drop 2 (delayBy (3 + N*phasor 99) L)",
                     "drop K (take (10 + 9*C) (noise 3) ++ L)",
                     "drop K (take (20*C) (noise 3) ++ noise 4)",
                     "map (\\k -> 0.04*k) [1..20] ++ L",
                     "delayBy (1 + 9*clamp 0 1 (0 : L)) L",
                     "left (E, S)",
                     "right (0 : (L, S))",
                     "0.5*head E + 0.5*E"});
    }

    std::string form_of(char part, int depth, int visible) {
        switch (part) {
        case 'E':
        case 'L':
            return form_of_expression(depth, visible);
        case 'S':
            if (dice_.one_in(5)) {
                return form_of_generator();
            }
            return pick({"noise K", "sin (0.01*N*i)", "2*M - 1", "input", "right input", "C", "G",
                         "[1, G]", "drop N (noise 0)", "drop (9*C) (cos (0.3*i))",
                         "drop N (phasor 997)", "C^M"});
        case 'C':
            if (dice_.one_in(8)) {
                return pick({R"(0.2 + 0.7*toggle "on" 1)", R"(choice "word" ["a", "b", "c"]/2)",
                             "bpm/999", "cc 1", "cc 1", "clamp 0 1 volume"});
            }
            return is_instrument_ ? pick({"knob", "vel", "min 1 (freq/2000)", "0.3 + 0.2*knob*vel",
                                          "clamp 0 1 (150/freq)"})
                                  : pick({"knob", "0.25", "1 - knob", "cc 1"});
        case 'M':
            return is_instrument_ && dice_.one_in(4)
                       ? "0 : gate"
                       : pick({"phasor (1.01*N)", "0.5 + 0.5*sin (0.001*N*i)", "0.5 + 0.5*noise 9",
                               "0.5 + 0.5*sin (N*beats)"});
        case 'D':
            return pick({"K", "N", "1 + N*C", "1 + N*M", "20 + N*C + K*M"});
        case 'Z':
            return pick({"0", "K", "N*C", "N*M", "K*M"});
        case 'G':
            return std::to_string(1.8 * dice_.fraction() - 0.9);
        case 'K':
            return std::to_string(dice_.between(1, 9));
        default:
            return std::to_string(dice_.between(1, dice_.one_in(2) ? 30 : 700));
        }
    }

    /// Only the first `visible` equations may be used without a delay.
    std::string fill(const std::string& form, int depth, int visible) {
        std::string text;
        for (std::size_t n = 0; n < form.size(); ++n) {
            const char letter = form[n];
            if (letter < 'A' || letter > 'Z' ||
                (n > 0 && form[n - 1] >= 'a' && form[n - 1] <= 'z')) {
                text += letter;
                continue;
            }
            const int seen = letter == 'L' ? equations_ : visible;
            const int below = depth - dice_.between(1, 2);
            text += "(" + fill(form_of(letter, depth, seen), below, seen) + ")";
        }
        return text;
    }

    Dice& dice_;
    bool is_instrument_;
    int equations_ = 0;
    int banks_ = 0; // each is behind its own delays, so any equation may use it
};

} // namespace

TwoSpellings random_patch(Dice& dice, bool is_instrument) {
    return Writer(dice, is_instrument).program();
}

} // namespace rondo::test
