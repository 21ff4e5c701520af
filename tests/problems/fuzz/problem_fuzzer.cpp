// Reads each input as a problem file, or as a formula in one.

#include <phistep/tests/problems/fuzz/exercise.hpp>

#include <cstdint>
#include <cstdlib>
#include <iostream>

namespace {

void read_as_problem(const std::string& text) {
  const std::string message = phistep::test::exercise_problem_file(text);
  if (message.empty() || phistep::test::is_located_line(message)) return;
  std::cerr << "the refusal is not one line with a place: " << message << '\n';
  std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  if (text.find("equation") != std::string::npos) {
    read_as_problem(text);
    return 0;
  }
  // A bare formula spares the search the syntax of TOML.
  read_as_problem(
      "initial = 'cos(x)'\ndomain = [[0, 1], [1, 2]]\npoints = 6\ntime = [0, 1]\n"
      "equation = '''u_t = " +
      text + "'''");
  const std::string system =
      "domain = [0, 1]\npoints = 6\ntime = [0, 1]\nexact = {u = 'cos(x)', v = 'i'}\n";
  read_as_problem(system + "equation = ['u_tt = v_x', '''" + text + "''']");
  read_as_problem(system + "equation = ['u_t = 0', 'v_t = W(u)']\noperators.W = '''" + text +
                  "'''");
  return 0;
}
