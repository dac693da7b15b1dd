// Building streams from streams. Only `take` computes an element.
#pragma once

#include "stream/stream.hpp"

#include <type_traits>

namespace rondo {

template <class T> Stream<T> cons(std::type_identity_t<T> first, const Stream<T>& rest) {
    auto* cell = new ValueCell<T>(nullptr);
    CellRef owner(cell);
    cell->value.emplace(std::move(first));
    cell->next = rest.cell();
    return Stream<T>(std::move(owner));
}

/// The stream `body(head, tail)`. `body` runs when that stream's first element is needed.
template <class T, class Body> auto decon(const Stream<T>& stream, Body body) {
    using U = typename std::invoke_result_t<Body&, const T&, Stream<T>>::value_type;
    return produce<U>({stream.cell()}, [body = std::move(body), opened = false](
                                           Cell& target, std::vector<CellRef>& at) mutable {
        if (!opened) {
            if (!at[0]->ready()) {
                return at[0].get();
            }
            at[0] = body(ValueCell<T>::value_of(at[0]), Stream<T>(at[0]->next)).cell();
            opened = true;
        }
        return ValueCell<U>::become(target, at[0]);
    });
}

/// The stream `body(head1, tail1, head2, tail2)`.
template <class A, class B, class Body>
auto decon2(const Stream<A>& first, const Stream<B>& second, Body body) {
    return decon(first, [second, body](const A& a, const Stream<A>& as) {
        return decon(second,
                     [a, as, body](const B& b, const Stream<B>& bs) { return body(a, as, b, bs); });
    });
}

template <class T> Stream<T> repeat(T element) {
    return produce<T>({}, [element = std::move(element)](Cell& target, std::vector<CellRef>&) {
        return ValueCell<T>::yield(target, element);
    });
}

/// `seed`, `next(seed)`, `next(next(seed))`, ...
template <class T, class Next> Stream<T> iterate(Next next, T seed) {
    const Stream<T> rest = produce<T>(
        {}, [next = std::move(next), last = seed](Cell& target, std::vector<CellRef>&) mutable {
            last = next(std::as_const(last));
            return ValueCell<T>::yield(target, last);
        });
    return cons(std::move(seed), rest);
}

template <class T, class Function> auto map(Function function, const Stream<T>& stream) {
    using U = std::decay_t<std::invoke_result_t<Function&, const T&>>;
    return produce<U>({stream.cell()}, [function = std::move(function)](
                                           Cell& target, std::vector<CellRef>& at) mutable {
        if (!at[0]->ready()) {
            return at[0].get();
        }
        U element = function(ValueCell<T>::value_of(at[0]));
        at[0] = at[0]->next;
        return ValueCell<U>::yield(target, std::move(element));
    });
}

template <class A, class B, class Function>
auto zip_with(Function function, const Stream<A>& first, const Stream<B>& second) {
    using U = std::decay_t<std::invoke_result_t<Function&, const A&, const B&>>;
    return produce<U>(
        {first.cell(), second.cell()},
        [function = std::move(function)](Cell& target, std::vector<CellRef>& at) mutable {
            for (const CellRef& source : at) {
                if (!source->ready()) {
                    return source.get();
                }
            }
            U element = function(ValueCell<A>::value_of(at[0]), ValueCell<B>::value_of(at[1]));
            at[0] = at[0]->next;
            at[1] = at[1]->next;
            return ValueCell<U>::yield(target, std::move(element));
        });
}

template <class T, class Predicate> Stream<T> filter(Predicate keep, const Stream<T>& stream) {
    return produce<T>({stream.cell()},
                      [keep = std::move(keep)](Cell& target, std::vector<CellRef>& at) mutable {
                          while (at[0]->ready()) {
                              const bool kept = keep(ValueCell<T>::value_of(at[0]));
                              const CellRef seen = std::exchange(at[0], at[0]->next);
                              if (kept) {
                                  return ValueCell<T>::yield(target, ValueCell<T>::value_of(seen));
                              }
                          }
                          return at[0].get();
                      });
}

template <class T> std::vector<T> take(std::size_t count, Stream<T> stream) {
    std::vector<T> elements;
    elements.reserve(count);
    while (elements.size() < count) {
        elements.push_back(stream.pop());
    }
    return elements;
}

} // namespace rondo
