#include <phistep/cli/messages.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/integrators/error.hpp>

#include <array>
#include <new>

namespace phistep::cli {

Exit run_command_line(std::span<char* const> words, const Host& host) {
  const std::array commands{solve_command(), converge_command(),  stability_command(),
                            phi_command(),   reproduce_command(), list_command()};
  const Arguments arguments = parse_arguments(commands, words);
  require_same_arguments(host, arguments);
  if (arguments.command != nullptr) return arguments.command->run(arguments, host);
  if (host.leader) print(arguments.answer);
  return Exit::done;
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

}  // namespace phistep::cli
