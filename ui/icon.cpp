#include "ui/icon.hpp"

#include <GLFW/glfw3.h>
#include <stb/stb_image.h>

#include <vector>

namespace rondo::ui {

void set_icon(GLFWwindow* window) {
    std::vector<GLFWimage> images;
    for (const ShippedFile& file : shipped_icons()) {
        GLFWimage image{};
        image.pixels = stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(file.text.data()),
                                             static_cast<int>(file.text.size()), &image.width,
                                             &image.height, nullptr, STBI_rgb_alpha);
        if (image.pixels != nullptr) {
            images.push_back(image);
        }
    }
    glfwSetWindowIcon(window, static_cast<int>(images.size()), images.data());
    for (const GLFWimage& image : images) {
        stbi_image_free(image.pixels);
    }
}

} // namespace rondo::ui
