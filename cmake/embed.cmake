# Writes a C++ file that defines `function` to return some files as ShippedFile values, by name.
#   cmake -Dfunction=NAME -Dpaths=LIST -Doutput=FILE -P embed.cmake
list(SORT paths COMPARE FILE_BASENAME)
list(LENGTH paths count)
set(entries "")
foreach(path IN LISTS paths)
  get_filename_component(name "${path}" NAME_WE)
  file(READ "${path}" bytes HEX)
  file(SIZE "${path}" size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE "${output}" "#include \"language/shipped.hpp\"
#include <array>
namespace rondo {
std::span<const ShippedFile> ${function}() {
  static constexpr std::array<ShippedFile, ${count}> files{{\n${entries}  }};
  return files;
}
}\n")
