#include "support/process.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace rondo::test {
namespace {

std::string contents(const std::filesystem::path& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + path.string());
    }
    std::ostringstream bytes;
    bytes << file.rdbuf();
    return bytes.str();
}

} // namespace

Folder::Folder() {
    std::string pattern = std::filesystem::temp_directory_path() / "rondo-test-XXXXXX";
    if (::mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error("cannot make " + pattern);
    }
    root_ = pattern;
    std::filesystem::create_directory(root_ / "work");
}

Folder::~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
}

void Folder::write(const std::string& name, const std::string& bytes) const {
    std::ofstream(*this / name, std::ios::binary) << bytes;
}

std::string Folder::read(const std::string& name) const {
    return contents(*this / name);
}

std::vector<std::string> Folder::names() const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(root_ / "work")) {
        names.push_back(entry.path().filename());
    }
    std::ranges::sort(names);
    return names;
}

Outcome Folder::run(const std::string& script) const {
    std::ofstream(root_ / "script") << script << '\n';
    const std::string command = "cd '" + (root_ / "work").string() +
                                "' && timeout -s KILL 120 bash -o pipefail ../script"
                                " </dev/null >../out 2>../err";
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            contents(root_ / "out"), contents(root_ / "err")};
}

} // namespace rondo::test
