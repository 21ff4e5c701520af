// libFuzzer's entry. Each input goes to every reader of users' files.

#include <phistep/arrays/reading/csv.hpp>
#include <phistep/arrays/reading/npy.hpp>
#include <phistep/arrays/reading/orientation.hpp>
#include <phistep/tests/problems/fuzz/exercise.hpp>

#include <cstdint>
#include <cstdlib>
#include <sstream>

namespace {

void read_as_problem(const std::string& text) {
  const std::string message = phistep::test::exercise_problem_file(text);
  if (!message.empty() && !phistep::test::is_located_line(message)) std::abort();
}

void read_as_values(const std::string& bytes) {
  namespace file = phistep::detail::file;
  const file::DataTarget target{"u", {"u"}, {{0, 2, 2}, {0, 3, 3}}};
  std::istringstream input(bytes);
  const auto array = file::npy_from("u", [&] { return std::make_unique<std::stringbuf>(bytes); });
  try {
    file::fit_to_domain(bytes.starts_with('\x93') ? file::read_arrays(*array, target)
                                                  : file::read_csv(input, target),
                        target);
  } catch (const phistep::InputError&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  read_as_problem(bytes);
  // As a bare formula too, so that the search need not first get past TOML.
  read_as_problem(
      "initial = 'cos(x)'\ndomain = [[0, 1], [1, 2]]\npoints = 6\ntime = [0, 1]\n"
      "equation = '''u_t = " +
      bytes + "'''");
  // And as one equation of a system, and as a symbol.
  const std::string system =
      "domain = [0, 1]\npoints = 6\ntime = [0, 1]\nexact = {u = 'cos(x)', v = 'i'}\n";
  read_as_problem(system + "equation = ['u_tt = v_x', '''" + bytes + "''']");
  read_as_problem(system + "equation = ['u_t = 0', 'v_t = W(u)']\noperators.W = '''" + bytes +
                  "'''");
  read_as_values(bytes);
  return 0;
}
