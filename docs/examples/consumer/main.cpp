// Another project's use of Rondo's libraries: each of these is defined in terms of itself.
#include "series/series.hpp"
#include "stream/fix.hpp"

#include <iostream>

int main() {
    const auto fibonacci = rondo::fix<long>([](const rondo::Stream<long>& self) {
        return rondo::cons(1L, rondo::zip_with(std::plus{}, self, rondo::cons(0L, self)));
    });
    std::cout << rondo::take(10, fibonacci).back() << '\n';

    using rondo::series::Series;
    const Series catalan =
        rondo::series::fix([](const Series& t) { return 1 + Series::x() * t * t; });
    std::cout << catalan[50].to_string() << '\n';
}
