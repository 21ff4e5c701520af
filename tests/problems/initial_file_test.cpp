#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <fmt/format.h>

#include <cstdlib>

namespace phistep::test {
namespace {

const Vector four_values{1, -0.5, 0.25, 2};

/// Four points on [0, 4), or 2 x 3 on [0, 2) x [0, 3).
Problem problem_from(const Scratch& folder, const std::string& file, bool two_dimensions = false) {
  const Typed typed{.initial = file,
                    .domain = two_dimensions ? "[[0, 2], [0, 3]]" : "[0, 4]",
                    .points = two_dimensions ? "[2, 3]" : "4"};
  return load_problem(folder.write("p.toml", typed.text()));
}

Problem problem_from_csv(const Scratch& folder, const std::string& csv,
                         bool two_dimensions = false) {
  folder.write("u.csv", csv);
  return problem_from(folder, "u.csv", two_dimensions);
}

}  // namespace

TEST_CASE("CSV files of initial values are read as people save them") {
  const Scratch folder;
  const std::string clean = problem_from_csv(folder, "1\n-0.5\n0.25\n2\n").fingerprint;
  for (const char* csv : {
           "t,x,u\n0,0,9\n0,1,9\n0,2,9\n0,3,9\n1,0,1\n1,1,-0.5\n1,2,0.25\n1,3,2\n",
           "t,x,u_re,u_im\n1,0,1,0\n1,1,-0.5,0\n1,2,0.25,-0\n1,3,2,0",
           "\xEF\xBB\xBFsep=;\r\nX;U;\r\n0;1;\r\n1;-0,5;\r\n;;\r\n2;0,25;\r\n3;2;\r\n",
           "The field u at rest\n\n\"u\", \"x\", note\n+1, 0\n−.5, 1, a\n\"2.5E-1\", 2\n2., 3\n",
           "# x u\n0  1.0D0\n1 -5.0D-1\n# half way\n2  2.5D-1\n3  2.0D0\n",
           ",x,u\n0,0.01,1\n1,1,-0.5\n2,2,0.25\n3,3,2\n",
           "0\t1\r1\t-0.5\r2\t0.25\r3\t2\r",
           "1,-0.5,0.25,2\n",
           "x,height\n0,1\n1,-0.5\n2,0.25\n3,2\n",
       }) {
    INFO(csv);
    const Problem problem = problem_from_csv(folder, csv);
    CHECK(problem.initial() == four_values);
    CHECK(problem.grid.kind() == FieldKind::real);
    CHECK(problem.fingerprint == clean);
  }
  CHECK(problem_from_csv(folder, "1\n0.25\n-0.5\n2\n").fingerprint != clean);
}

TEST_CASE("CSV files hold complex and two-dimensional fields") {
  const Scratch folder;
  for (const char* csv : {"u_im,u_re\n2,1\n0,3\n-1,0\n1,1\n", "(1+2j)\n3\n-1i\n1+1i\n"}) {
    const Problem problem = problem_from_csv(folder, csv);
    CHECK(problem.grid.kind() == FieldKind::complex);
    CHECK(problem.initial() == Vector{{1, 2}, 3, {0, -1}, {1, 1}});
  }
  for (const char* csv : {"x,y,u\n0,0,1\n0,1,2\n0,2,3\n1,0,4\n1,1,5\n1,2,6\n", "1 2 3\n4 5 6\n"}) {
    CHECK(problem_from_csv(folder, csv, true).initial() == Vector{1, 2, 3, 4, 5, 6});
  }
}

TEST_CASE("a CSV file that does not fit the grid is refused with the place") {
  const Scratch folder;
  const std::pair<const char*, const char*> cases[] = {
      {"", "u.csv:1:1: found 0 values"},
      {"1\n2\n3\n", "has 3 values along x, but the grid has 4 points"},
      {"1\n2\n3\n4\n5\n", "leave out the domain's upper end"},
      {"x,u\n0,1\n0.5,1\n1,1\n1.5,1\n", "the period [0, 2), but the domain is [0, 4)"},
      {"x,u\n0,1\n1,nan\n", "u.csv:3:3: expected a finite number"},
      {"x,u\n0,1\n1,1,5\n", "u.csv:3:1: expected 2 columns, but found 3"},
      {"t,u\n0,1\n0,1\n0,1\n0,1\n1,1\n", "found 1 values"},
      {"0,1,2,3,4\n0,1,2,3,4\n", "add a header"},
      {"x\n0\n1\n2\n3\n", "u.csv:1:1: the header must name"},
      {"x,u_im\n0,1\n", "the two columns u_re and u_im"},
      {"u,u\n0,1\n", "one column u"},
      {"1\n#DIV/0!\n", "u.csv:2:1: expected a finite number"},
      {"x,y,u\n0,0,1\n", "two-dimensional domain"}};
  for (const auto& entry : cases) {
    const auto message = message_of<InputError>([&] { problem_from_csv(folder, entry.first); });
    INFO(message);
    CHECK(contains(message, "p.toml:2:11: "));
    CHECK(contains(message, entry.second));
  }
}

TEST_CASE("a file of initial values that changes after loading is noticed") {
  const Scratch folder;
  const Problem problem = problem_from_csv(folder, "1\n2\n3\n4\n");
  CHECK(contains(problem.warnings().at(0), "not periodic"));
  folder.write("u.csv", "1\n2\n3\n5\n");
  CHECK(contains(message_of<std::runtime_error>(problem.initial), "has changed"));
}

#ifdef PHISTEP_NUMPY_PYTHON
TEST_CASE("arrays written by NumPy are read", "[slow]") {
  const Scratch folder;
  const std::string script = folder.write("write.py", R"(
import os, numpy as np
os.chdir(os.path.dirname(__file__))
u = np.array([1, -0.5, 0.25, 2])
np.save('plain.npy', u)
np.save('column.npy', u.astype('>f4').reshape(4, 1))
np.save('snapshots.npy', np.asfortranarray([0 * u, u]))
np.savez('stored.npz', t=[0, 1], u=[9 * u, u], x=np.arange(4))
np.savez_compressed('single.npz', u.astype(complex))
np.savetxt('text.txt', np.c_[np.arange(4), u], header='x u')
plane = np.arange(-2, 4).reshape(2, 3)
np.save('whole.npy', np.asfortranarray(plane.astype('i2')))
np.savez('complex.npz', t=[0, 1], u=[plane, 1j * plane])
np.save('transposed.npy', plane.T)
np.save('objects.npy', np.array([None] * 4))
np.save('infinite.npy', u + [0, 0, np.inf, 0])
np.savez('unnamed.npz', u, u)
)");
  REQUIRE(std::system(fmt::format("'{}' '{}'", PHISTEP_NUMPY_PYTHON, script).c_str()) == 0);
  for (const char* file :
       {"plain.npy", "column.npy", "snapshots.npy", "stored.npz", "single.npz", "text.txt"}) {
    INFO(file);
    CHECK(problem_from(folder, file).initial() == four_values);
  }
  CHECK(problem_from(folder, "whole.npy", true).initial() == Vector{-2, -1, 0, 1, 2, 3});
  CHECK(problem_from(folder, "complex.npz", true).initial().at(5) == Complex(0, 3));

  const auto refusal = [&](const char* file, bool two_dimensions = false) {
    return message_of<InputError>([&] { problem_from(folder, file, two_dimensions); });
  };
  CHECK(contains(refusal("transposed.npy", true), "shape (3, 2), but the grid has 2 x 3 points"));
  CHECK(contains(refusal("objects.npy"), "save it as float64"));
  CHECK(contains(refusal("infinite.npy"), "not finite at grid point 2"));
  CHECK(contains(refusal("unnamed.npz"), "no array named 'u'"));
  folder.write("cut.npy", read_text(folder / "plain.npy").substr(0, 150));
  CHECK(contains(refusal("cut.npy"), "cut short"));
  std::string archive = read_text(folder / "stored.npz");
  archive[archive.find("(2, 4)") + 90] ^= 1;
  folder.write("damaged.npz", archive);
  CHECK(contains(refusal("damaged.npz"), "is damaged"));
}
#endif

}  // namespace phistep::test
