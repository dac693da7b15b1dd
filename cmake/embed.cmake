# Writes a C++ file that defines `function` to return the given .rondo files as ShippedFile values.
#   cmake -Dfunction=NAME -Dfolder=DIR -Doutput=FILE -P embed.cmake
file(GLOB paths "${folder}/*.rondo")
list(LENGTH paths count)
set(entries "")
foreach(path IN LISTS paths)
  get_filename_component(name "${path}" NAME_WE)
  file(READ "${path}" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${name}\", \"${bytes}\"},\n")
endforeach()
file(WRITE "${output}" "#include \"language/shipped.hpp\"
#include <array>
std::span<const rondo::ShippedFile> rondo::${function}() {
  static constexpr std::array<ShippedFile, ${count}> files{{\n${entries}  }};
  return files;
}\n")
