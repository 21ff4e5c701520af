// Data files of text: their coordinates, headers and spellings of numbers.

#include <phistep/support/cells.hpp>
#include <phistep/tests/problems/data_files.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/support/catch.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

namespace phistep::test {
namespace {

/// A row for each point, with x running fastest. `row` may use x, y, re and im.
std::string table_rows(const std::string& row, int nx = 16, int ny = 1, int more_x = 0) {
  std::string text;
  for (int j = 0; j < ny; ++j) {
    for (int i = 0; i < nx + more_x; ++i) {
      const double x = 2 * std::numbers::pi * i / nx;
      const double y = 2 * std::numbers::pi * j / ny;
      const Complex value = sample_field(x, y, 0, true);
      text += fmt::format(fmt::runtime(row + '\n'), fmt::arg("x", x), fmt::arg("y", y),
                          fmt::arg("re", value.real()), fmt::arg("im", value.imag()));
    }
  }
  return text;
}

}  // namespace

TEST_CASE("complex numbers are read as Julia, Fortran, C++ and Mathematica write them") {
  const Scratch folder;
  for (const std::string one : {"1 - 2im", "(1.0,-2.0)", "( 1.0D0, -2.0D0 )", "1 - 2*I",
                                "1. - 2. I", "0.1*^1 - 2000*^-3*I", "(1-2j)", "1 - 2i"}) {
    for (const std::string& text :
         {fmt::format("{0}\n{0}\n", one), fmt::format("{0} {0}\n", one),
          fmt::format("0,{0}\n3.1416,{0}\n", one), fmt::format("x u\n0 {0}\n3.1416 {0}\n", one)}) {
      INFO(text);
      folder.write("u.txt", text);
      CHECK(model_from_data(folder, {"u.txt", {2}}).initial_values()[0] == Vector(2, {1, -2}));
    }
  }
  CHECK(detail::read_number(U"1.5*^-3") == Complex(1.5e-3));
  for (const char32_t* text : {U"im", U"I", U"(1.5)", U"1 000", U"1 + 2", U"(1,2,3)"}) {
    CHECK(!detail::read_number(text));
  }
}

TEST_CASE("words between spaces are a header if there is one for each column") {
  const Scratch folder;
  folder.write("turned.txt", "# y x height\n" + table_rows("{y} {x} {re}", 16, 16));
  folder.write("units.txt", "# y [m] x [m] u [m/s]\n" + table_rows("{y} {x} {re}", 16, 16));
  folder.write("more.txt", "# x u exact\n" + table_rows("{x} {re} {im}"));
  folder.write("sentence.txt", "# u as x goes round\n" + table_rows("{x} {re}"));
  folder.write("index.csv", ",u\n" + table_rows("{x},{re}"));
  check_noted(folder, {{"turned.txt", {16, 16}, "its column 'height'"},
                       {"units.txt", {16, 16}},
                       {"more.txt", {16}, "not read: 'exact'"},
                       {"sentence.txt", {16}}});
  check_warned(folder, {{"index.csv", {16}, "if its first column holds the coordinates"}});
}

TEST_CASE("the columns and coordinates of a table are honoured") {
  const Scratch folder;
  const std::string parts = table_rows("{x},{re},{im}");
  folder.write("imag.csv", "x,u,u_imag\n" + parts);
  folder.write("real.csv", "x,u_real,u_imag\n" + parts);
  folder.write("brackets.csv", "x (m),Re(u),Im(u)\n" + parts);
  folder.write("more.csv", "x,u,speed\n" + parts);
  folder.write("fastest.csv", "x,y,u\n" + table_rows("{x},{y},{re}", 16, 12));
  folder.write("fastest.dat", table_rows("{x} {y} {re}", 16, 16));
  folder.write("closed.csv", "x,y,u\n" + table_rows("{x},{y},{re}", 16, 12, 1));
  folder.write("times.csv", "t,x,u\n" + table_rows("0,{x},0") + table_rows("2,{x},{re}"));
  check_noted(folder, {{"imag.csv", {16}, "", true},
                       {"real.csv", {16}, "", true},
                       {"brackets.csv", {16}, "", true},
                       {"more.csv", {16}, "not read: 'speed'"},
                       {"fastest.csv", {16, 12}},
                       {"fastest.dat", {16, 16}, "taken for x and y"},
                       {"closed.csv", {16, 12}, "which is dropped"},
                       {"times.csv", {16}, "2 snapshots; the last, at t = 2,"}});
  folder.write("parts.dat", table_rows("{x} {re} {im}"));
  folder.write("values.txt", table_rows("{re}", 10));
  folder.write("both.csv", "x,u,u_real,u_imag\n" + table_rows("{x},{re},{re},0"));
  check_warned(folder, {{"both.csv", {16}, "as well as its parts"},
                        {"parts.dat", {16}, "a real and an imaginary part", true},
                        {"values.txt", {16}, "has 10 points, and is Fourier-interpolated to 16"},
                        {"fastest.csv", {8, 24}, "16 x 12 points"}});
}

TEST_CASE("the header of a system's table may spell its fields in another case") {
  const Scratch folder;
  const auto check_fields = [&](const std::string& u, const std::string& v,
                                const std::string& table) {
    INFO(table);
    const std::string path = folder.write("start.csv", table);
    for (const std::string& initial :
         {fmt::format("'{}'", path), fmt::format("{{{0} = '{2}', {1} = '{2}'}}", u, v, path)}) {
      const detail::Model model = model_of(fmt::format(
          "equation = ['{}_t = 0', '{}_t = 0']\ndomain = [0, 2]\npoints = 2\ntime = [0, 1]\n"
          "initial = {}",
          u, v, initial));
      CHECK(model.initial_values() == detail::FieldValues{{1, 2}, {3, 4}});
    }
  };
  for (const std::string header : {"X,U,V", "x (m),U (m/s),V (m/s)", "X,Re(U),v"}) {
    check_fields("u", "v", header + "\n0,1,3\n1,2,4\n");
  }
  check_fields("u", "v", "V,U\n3,1\n4,2\n");
  check_fields("u", "v", "U,u,v\n9,1,3\n9,2,4\n");
  check_fields("b", "B", "B,b\n3,1\n4,2\n");
  check_fields("E", "T", "t,e,T\n0,1,3\n0,2,4\n");
  CHECK(contains(message_of<InputError>([&] { check_fields("n", "T", "t,N\n0,1\n0,2\n"); }),
                 "must name one column T"));
}

TEST_CASE("an ambiguous table is refused with the cause") {
  const Scratch folder;
  const std::string member = table_rows("1,0,{x},0") + table_rows("1,1,{x},{re}");
  folder.write("ensemble.csv", "nu,t,x,u\n" + member + member);
  folder.write("typo.txt", "O.5\n" + table_rows("{re}", 15));
  folder.write("early.txt", "0.5x\n" + table_rows("{re}", 9));
  folder.write("unit.csv", "x [m],u\n" + table_rows("-{x},{re}"));
  folder.write("unknown.csv", "place,height,speed\n" + table_rows("{x},{re},{im}"));
  folder.write("hole.csv", "x,y,u\n" + table_rows("{x},{y},{re}", 16, 12) + "0,0,1\n");
  folder.write("by_x.csv", "x,t,u\n0,0,1\n0,1,1\n");
  folder.write("labels.csv", ",0,1,2,3,4\n0,1,2,3,4,5\n1,1,2,3,4,5\n");
  folder.write("account.csv", "x;u\n0;(1,5)\n");
  check_refused(folder,
                {{"ensemble.csv", {16}, "an ensemble over 'nu'"},
                 {"typo.txt", {16}, "typo.txt:1:1: expected a finite number, but found 'O.5'"},
                 {"early.txt", {16}, "found '0.5x'"},
                 {"unit.csv", {16}, "but the domain is"},
                 {"unknown.csv", {16}, "add a header"},
                 {"hole.csv", {16, 12}, "193 rows for the 16 x 12 points"},
                 {"by_x.csv", {16}, "t changes after one row"},
                 {"labels.csv", {16, 16}, "no labels"},
                 {"account.csv", {16}, "may be complex, or negative"}});
}

TEST_CASE("a separator of thousands does not pass silently for a decimal mark") {
  const Scratch folder;
  folder.write("comma.csv", "x,u\n0,950\n3.14159,\"1,200\"\n");
  folder.write("point.csv", "x;u\n0;-1.200\n3,14159;950\n");
  folder.write("bare.txt", "0\t1,200\n3.14159\t950\n");
  check_refused(folder, {{"comma.csv", {2}, "comma.csv:3:10: '1,200' seems to separate thousands"},
                         {"point.csv", {2}, "other numbers have a decimal comma"},
                         {"bare.txt", {2}, "other numbers have a decimal point"}});
  for (const auto& [rows, is_doubtful] :
       std::vector<std::pair<std::string, bool>>{{"u;v\n1,200;0\n2;0\n", true},
                                                 {"x;u\n0;1,200\n3,14159;2\n", false},
                                                 {"x;u\n0,000;1,200\n3.14159;2\n", false},
                                                 {"1.200\n2\n", false}}) {
    INFO(rows);
    folder.write("u.csv", rows);
    const detail::Model model = model_from_data(folder, {"u.csv", {2}});
    CHECK(model.initial_values()[0] == Vector{1.2, 2});
    CHECK(contains(fmt::format("{}", fmt::join(model.warnings(), "\n")), "such as '1,200'") ==
          is_doubtful);
  }
}

TEST_CASE("data files keep the digests that checkpoints hold") {
  const auto fingerprint = [](const char* name, const char* format) {
    return load_problem(fmt::format("{}/tests/cli/samples/auto/{}-from-{}.toml", PHISTEP_SOURCE_DIR,
                                    name, format))
        .fingerprint;
  };
  for (const char* format : {"csv", "npz"}) {
    CHECK(contains(fingerprint("plane", format), "values b1eb1d37f0801b9f"));
    CHECK(contains(fingerprint("wave", format), "values f7c984ecf1c5e139"));
  }
}

TEST_CASE("rounded values are named as such, not as too few points") {
  const Scratch folder;
  for (const int digits : {2, 5}) {
    folder.write("u.txt", table_rows(fmt::format("{{re:.{}g}}", digits), 64));
    const std::vector<std::string> warnings = model_from_data(folder, {"u.txt", {64}}).warnings();
    REQUIRE(warnings.size() == 1);
    CHECK(contains(warnings[0], fmt::format("rounded to {} digits", digits)));
  }
}

TEST_CASE("what is assumed of a coefficient's file is said too") {
  const Scratch folder;
  const std::string path = folder.write(
      "c.csv", "t,x,c\n" + table_rows("0,{x},0", 8, 1, 1) + table_rows("1,{x},{re}", 8, 1, 1));
  const detail::Model model = model_of(
      "equation = 'u_t = c'\ninitial = '0'\ndomain = [0, '2*pi']\npoints = 16\ntime = [0, 1]\n"
      "coefficients.c = '" +
      path + "'");
  CHECK(contains(model.notes().at(0), "upper end"));
  CHECK(contains(model.warnings().at(0), "is used at all times"));
  CHECK(contains(model.warnings().at(1), "Fourier-interpolated"));
}

}  // namespace phistep::test
