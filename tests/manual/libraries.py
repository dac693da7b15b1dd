"""Builds the manual's C++ by the manual's CMake, against the installed libraries, and runs it."""
import re
import shutil
from functools import partial
from pathlib import Path

from pages import pieces
from program import output_of

STATED_VALUE = re.compile(r'^(.*); // ([-\d/]+)$', re.M)


def source_of(examples):
    """Each example is a block of `main`, and a line such as `s[2]; // 1/2` prints its value."""
    includes, blocks = ['#include <iostream>\n'], []
    for example in examples:
        includes += re.findall(r'^#include .*\n', example.text, re.M)
        body = STATED_VALUE.sub(r'std::cout << (\1).to_string() << std::endl;', example.text)
        body = re.sub(r'^#include .*', '', body, flags=re.M)
        blocks.append(f'{{\n#line {example.line + 1} "{example.page}"\n{body}}}\n')
    return ''.join([*includes, 'int main() {\n', *blocks, '}\n'])


def build_and_run(recipe, examples, folder):
    build = Path(shutil.which('rondo')).parent
    output_of(['cmake', '--install', build, '--component', 'development', '--prefix', folder / 'prefix'], folder)
    (folder / 'main.cpp').write_text(source_of(examples))
    (folder / 'CMakeLists.txt').write_text(
        f'cmake_minimum_required(VERSION 3.22)\nproject(mine CXX)\nadd_executable(mine main.cpp)\n{recipe}')
    output_of('cmake -B build -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix" && cmake --build build', folder)
    printed = output_of('build/mine', folder).split()
    stated = [value for example in examples for _, value in STATED_VALUE.findall(example.text)]
    assert printed == stated, f'it gives {printed}, and not {stated}'


def cases():
    examples = pieces('cpp')
    for block in pieces('cmake'):
        yield (f'projects of {len(examples)} C++ examples', block.place, block.text,
               partial(build_and_run, block.text, examples))
