#include "native/native_voices.hpp"
std::unique_ptr<rondo::Voices> rondo::make_native_voices(Network, const NativeOptions&) {
    throw std::runtime_error("the native engine is not here yet: use --engine lazy");
}
