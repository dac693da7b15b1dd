// Runs the command, and turns whatever stopped it into a message and an exit status.
#include "cli/arguments.hpp"
#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/stack.hpp"
#include "io/files/file.hpp"
#include "language/knob.hpp"

#include <csignal>
#include <cstdio>
#include <system_error>

namespace {

enum ExitStatus : int { done = 0, failed = 1, bad_usage = 2 };

ExitStatus report(const std::exception& error, ExitStatus status) {
    rondo::say(std::string("rondo: ") + error.what());
    return status;
}

} // namespace

int main(int count, char** words) {
    // A closed pipe or a limit on file size should fail the write, not kill us before we tidy up.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        rondo::run_on_known_stack([&] { rondo::parse_arguments(count, words)(); });
        if (std::fflush(stdout) != 0) {
            rondo::throw_file_error("write", "standard output");
        }
        return done;
    } catch (const rondo::Interrupted&) {
        rondo::die_of_interrupt();
    } catch (const rondo::UsageError& error) {
        return report(error, bad_usage);
    } catch (const rondo::NumberExpected& error) {
        return report(error, bad_usage);
    } catch (const rondo::ProgramError& error) {
        if (error.diagnostics().front().place.line == 0) {
            return report(error, failed);
        }
        rondo::say(error.what());
        return failed;
    } catch (const std::system_error& error) {
        // A reader that has had enough, such as `head`, is no failure.
        return error.code() == std::errc::broken_pipe ? done : report(error, failed);
    } catch (const std::bad_alloc&) {
        rondo::say("rondo: out of memory");
        return failed;
    } catch (const std::exception& error) {
        return report(error, failed);
    }
}
