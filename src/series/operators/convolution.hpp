// The terms of a product, one at a time, each from no later terms of the factors than its own.
#pragma once

#include "series/series.hpp"

namespace rondo::series {

class Convolution {
public:
    /// A series from one of its terms on.
    struct Factor {
        View terms;
        std::size_t start = 0; // which term of the series that is
    };

    class Method;

    Convolution();
    Convolution(const Convolution&) = delete;
    Convolution& operator=(const Convolution&) = delete;
    ~Convolution();

    /// The sum of a[k] b[n - k]. It is asked for n = 0, 1, 2, ..., with a[n] and b[n] in hand.
    Coefficient term(std::size_t n, const Factor& a, const Factor& b, CancelFlag cancel);

private:
    /// What has been seen of a factor.
    struct Survey {
        std::vector<std::uint32_t> nonzero;
        std::size_t seen = 0;
        bool is_rational = true;

        void extend(const View& terms, std::size_t count);
    };

    Survey a_;
    Survey b_;
    std::unique_ptr<Method> method_;
};

} // namespace rondo::series
