// Other programs, run by the shell in a folder that goes when the test ends.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rondo::test {

struct Outcome {
    int status = 0; // 128 + the signal for a program that was killed
    std::string out;
    std::string err;
};

class Folder {
public:
    Folder();
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder();

    std::filesystem::path operator/(const std::string& name) const { return root_ / "work" / name; }
    void write(const std::string& name, const std::string& bytes) const;
    [[nodiscard]] std::string read(const std::string& name) const;
    /// Sorted, with the hidden ones.
    [[nodiscard]] std::vector<std::string> names() const;

    /// Runs a bash script here. One that hangs is killed, with the status 137.
    Outcome run(const std::string& script) const;

private:
    std::filesystem::path root_;
};

} // namespace rondo::test
