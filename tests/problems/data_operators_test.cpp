// Tables of an operator's symbol: which columns hold k and the value.

#include <phistep/arrays/reading/symbol_table.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace phistep::test {
namespace {

/// `row` may use the row's number n, and k, re and im.
std::string symbol_rows(const std::string& row, const std::vector<double>& ks = {0, 0.5, 1, 4}) {
  std::string text;
  for (std::size_t n = 0; n < ks.size(); ++n) {
    text += fmt::format(fmt::runtime(row + '\n'), fmt::arg("n", n), fmt::arg("k", ks[n]),
                        fmt::arg("re", ks[n] * ks[n]), fmt::arg("im", 3 * ks[n]));
  }
  return text;
}

detail::file::SymbolTable table_from(const std::string& text) {
  const Scratch folder;
  return detail::file::read_symbol_table(folder.write("w.csv", text), "W");
}

/// The table must give k^2, or k^2 + 3ik. Without a part of a warning, there may be none.
void check_symbol(const std::string& text, bool complex, const std::string& warning = "") {
  INFO(text);
  const detail::file::SymbolTable table = table_from(text);
  CHECK(table.k == std::vector<double>{0, 0.5, 1, 4});
  CHECK(table.values ==
        (complex ? Vector{0, {0.25, 1.5}, {1, 3}, {16, 12}} : Vector{0, 0.25, 1, 16}));
  const std::string warnings = fmt::format("{}", fmt::join(table.remarks.warnings, "\n"));
  INFO(warnings);
  CHECK((warning.empty() ? warnings.empty() : contains(warnings, warning)));
}

}  // namespace

TEST_CASE("an operator's table is read by its header") {
  for (const auto& [header, row] : std::vector<std::pair<std::string, std::string>>{
           {"k,omega", "{k},{re}"},
           {"k,group_velocity,W", "{k},{im},{re}"},
           {",k,omega", "{n},{k},{re}"},
           {"Unnamed: 0,speed,k", "{n},{re},{k}"},
           {"omega (rad/s);Wavenumber [1/m]", "{re};{k}"},
           {"regime,k,speed,remark", "deep water,{k},{re},"},
           {"k,omega,regime", "{k},{re},\"deep, or not\""},
           {R"("k" "W")", R"("1{n}" {k} {re})"},
           {R"("speed" "k")", R"("1{n}" {re} {k})"},
           {"W,k\n# k,W", "{re},{k}"},
           {"k,ik", "{k},{re}"},
           {"# k omega", "{k}, {re}"},
           {"Deep water\n#VALUES of the symbol", "{k}\t{re}"}}) {
    check_symbol(header + '\n' + symbol_rows(row), false);
  }
  for (const std::string parts :
       {"re,im", "W,W_imag", "Re(omega),Im(omega)", "wr,wi", "s,s_i", "real part,imaginary part",
        "Realteil,Imaginärteil", "W,Im", "W,Wi", "W,iW"}) {
    check_symbol("k," + parts + '\n' + symbol_rows("{k},{re},{im}"), true);
  }
  check_symbol(",omega_im,omega_re,k\n" + symbol_rows("{n},{im},{re},{k}"), true);
  check_symbol("```csv\nk,omega\n" + symbol_rows("{k},{re}") + "```\n", false);
  check_symbol("k;W\n" + symbol_rows("{k};({re},{im})"), true);
  check_symbol("k,W\n" + symbol_rows("{k},{re}", {1, 0, 4, 0.5, 0}), false);
  check_symbol("0 0\n0.5\t0.25\n1;1\n4.0,16\n", false);
}

TEST_CASE("a line that may be prose heads an operator's table only if all its words are known") {
  const std::string three = symbol_rows("{k} {re} {im}");
  check_symbol("# k Re(omega) Im(omega)\n" + three, true);
  check_symbol("# dispersion in k\n" + three, true, "k is read from column 1");
  for (const std::string line : {"# uniform k", "# omega(k), k [1/m]", "omega kappa", "W values"}) {
    check_symbol(line + '\n' + symbol_rows("{k} {re}"), false, "k is read from column 1");
  }
  check_symbol("# omega,kappa\n" + symbol_rows("{k},{re}"), false, "has 'omega' first in line 1");
  check_symbol("# omega k\n# ----\n" + symbol_rows("{re} {k}"), false, "k is read from column 2");
}

TEST_CASE("what is assumed of an operator's table is said") {
  const std::string three = symbol_rows("{k},{re},{im}");
  check_symbol("k,omega,group_velocity\n" + three, false, "column 'omega' is taken for W");
  check_symbol(",cg,omega,k\n" + symbol_rows("{n},{im},{re},{k}"), false, "'omega' is taken for W");
  check_symbol("q,omega,cg\n" + three, false, "column 'q' is taken for k");
  check_symbol(",q,speed\n" + symbol_rows("{n},{k},{re}"), false, "column 'q' is taken for k");
  check_symbol("W,q\n" + symbol_rows("{re},{k}"), false, "column 'q' is taken for k");
  check_symbol("k,W,damping\n" + three, false, "'damping', which is not read");
  for (const std::string part : {"Im(omega)", "omega_imag", "omega_im", "W_im", "imag", "Wi"}) {
    check_symbol("k," + part + '\n' + symbol_rows("{k},{re}"), false, "but no real part");
  }
  check_symbol(",omega\n" + symbol_rows("{k},{re}"), false, "has no column k");
  check_symbol(symbol_rows("{k},{re}", {1, 0, 4, 0.5}), false, "out of order");
  check_symbol("k,re,im\n0,0\n" + symbol_rows("{k},{re},{im}", {0.5, 1, 4}), true,
               "where 0 is taken");
  check_symbol("k,W_re,W_im\n" + symbol_rows("{k},{re},"), false, "no imaginary part in 4 of its");
  for (const std::string title : {"", "Var1,Var2,Var3\n", "# W versus k\n", "k,value\n"}) {
    check_symbol(title + three, true, "taken for a real and an imaginary part");
  }

  const Scratch folder;
  const detail::Model model = model_of(
      "equation = 'u_t = -W(u)'\ninitial = 'cos(x)'\ndomain = [0, '2*pi']\npoints = 8\n"
      "time = [0, 1]\noperators.W = '" +
      folder.write("w.csv", "k,omega,group_velocity\n" + three) + "'");
  CHECK(contains(model.warnings().at(0), "'w.csv' has no column W"));
  CHECK(contains(model.notes().back(), "not read: 'group_velocity'"));
}

TEST_CASE("an ambiguous table of an operator is refused with the cause") {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"k,speed,group\n0,0,0\n1,1,1\n", "w.csv:1:1: the header does not tell which column"},
           {"k,speed,group\n0,NA,0\n1,1,1\n", "does not tell which column"},
           {"k,omega\n0,\n1,\n", "w.csv:2:1: found k, but no column of numbers for W"},
           {"k\n0\n1\n", "no column of numbers for W"},
           {"k,W\n0,\n1,1\n", "w.csv:2:3: expected a finite number"},
           {"k,W\n0,0\n#DIV/0!,1\n1,1\n", "found '#DIV/0!'"},
           {"k,W\n0,0\n0,5,1\n", "expected 2 columns, but found 3"},
           {"k,W\n0,0\n1,1\n0,2\n", "w.csv:4:1: an earlier row gives k = 0 another value"},
           {"k,omega\n0,0\n0.5,950\n1,\"1,200\"\n",
            "w.csv:4:4: '1,200' seems to separate thousands"},
           {",0,1\n0,0,0\n1,1,1\n", "name the columns"},
           {"W_re,W_im\n0,0\n1,1\n", "no column for k"},
           {"-l,1\n0,0\n1,1\n", "found '-l'"},
           {"0,0,0,0\n1,1,1,1\n", "needs a header"},
           {"k,W\n1,1\n2,2\n", "must go from k = 0"}}) {
    INFO(text);
    CHECK(contains(message_of<InputError>([&text = text] { table_from(text); }), cause));
  }
}

TEST_CASE("an operator's table keeps the digest that checkpoints hold") {
  CHECK(table_from("k,value\n" + symbol_rows("{k},{re}")).digest() == 0xb0b26e7947274097U);
  CHECK(table_from(symbol_rows("{k} {re} {im}", {4, 1, 0.5, 0})).digest() == 0x766ebf32363d74efU);
}

}  // namespace phistep::test
