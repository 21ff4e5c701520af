#include <phistep/cli/messages.hpp>
#include <phistep/cli/parse.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/integrators/error.hpp>
#include <phistep/studies/files/journal.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <array>
#include <chrono>
#include <new>
#include <thread>

namespace phistep::cli {

Exit run_command_line(std::span<char* const> words, const Host& host) {
  const std::array commands{solve_command(), converge_command(),  stability_command(),
                            phi_command(),   reproduce_command(), list_command()};
  const CommandLine arguments = parse_arguments(commands, words);
  require_same_arguments(host, arguments);
  // Refuses a bad PHISTEP_SIMD before a problem file can be blamed for it.
  detail::instruction_set();
  if (arguments.command != nullptr) return arguments.command->run(arguments, host);
  if (host.leader) print(arguments.answer);
  return Exit::done;
}

Exit solve_as_task(std::span<char* const> words, const Launch& launch) {
  if (launch.is_first_task) {
    warn(
        "every rank runs its own solve, and needs files of its own; only --jobs makes one run "
        "faster");
  }
  for (bool told = false;; told = true) {
    try {
      return run_command_line(words, Host{});
    } catch (const studies::FileInUse& error) {
      if (!told) say(std::string(error.what()) + "; waiting for it to end");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    if (stop_requested()) end_by_stop_signal();
  }
}

Exit report_failure() {
  try {
    throw;
  } catch (const InputError& error) {
    complain(error.what());
    return Exit::bad_input;
  } catch (const std::bad_alloc&) {
    complain("out of memory");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return Exit::failure;
}

int run_main(Exit (*program)(std::span<char* const> words), std::span<char* const> words) {
  report_write_failures();
  try {
    return static_cast<int>(program(words));
  } catch (...) {
    return static_cast<int>(report_failure());
  }
}

}  // namespace phistep::cli
