// Drops a file on a window, as a file manager does, by version 5 of X's drag-and-drop protocol:
//   drop-file WINDOW URI
#include <X11/Xlib.h>

#include <algorithm>
#include <array>
#include <string>

int main(int argc, char** argv) {
    Display* const display = XOpenDisplay(nullptr);
    if (argc != 3 || display == nullptr) {
        return 2;
    }
    const Window target = std::stoul(argv[1]);
    const std::string list = std::string(argv[2]) + "\r\n";
    const Window source =
        XCreateSimpleWindow(display, XDefaultRootWindow(display), 0, 0, 1, 1, 0, 0, 0);
    const auto atom = [&](const char* name) { return XInternAtom(display, name, False); };
    const auto tell = [&](const char* message, std::array<unsigned long, 5> words) {
        XEvent event{.xclient = {ClientMessage, 0, True, display, target, atom(message), 32, {}}};
        std::ranges::copy(words, std::begin(event.xclient.data.l));
        XSendEvent(display, target, False, NoEventMask, &event);
    };
    XSetSelectionOwner(display, atom("XdndSelection"), source, CurrentTime);
    tell("XdndEnter", {source, 5U << 24U, atom("text/uri-list")});
    tell("XdndPosition", {source, 0, 400U << 16U | 300U, CurrentTime, atom("XdndActionCopy")});
    tell("XdndDrop", {source, 0, CurrentTime});
    for (XEvent event{};;) {
        XNextEvent(display, &event);
        if (event.type == SelectionRequest) {
            const XSelectionRequestEvent asked = event.xselectionrequest;
            XChangeProperty(display, asked.requestor, asked.property, asked.target, 8,
                            PropModeReplace, reinterpret_cast<const unsigned char*>(list.data()),
                            static_cast<int>(list.size()));
            event.xselection = {SelectionNotify,
                                0,
                                True,
                                display,
                                asked.requestor,
                                asked.selection,
                                asked.target,
                                asked.property,
                                asked.time};
            XSendEvent(display, asked.requestor, False, NoEventMask, &event);
        } else if (event.type == ClientMessage &&
                   event.xclient.message_type == atom("XdndFinished")) {
            XCloseDisplay(display);
            return 0;
        }
    }
}
