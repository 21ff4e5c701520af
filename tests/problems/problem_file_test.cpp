#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <algorithm>

namespace phistep::test {
namespace {

/// With `width` bytes to a character; all are in the basic plane.
std::string encode_wide(std::u16string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char16_t character : text) {
    std::string unit(width, '\0');
    unit[0] = static_cast<char>(character & 0xFFU);
    unit[1] = static_cast<char>(character >> 8U);
    if (big_endian) std::reverse(unit.begin(), unit.end());
    bytes += unit;
  }
  return bytes;
}

void check_refusal(const std::string& message, const std::string& place, const std::string& cause) {
  INFO(message);
  CHECK(message.starts_with("p.toml:" + place + ": "));
  CHECK(contains(message, cause));
  CHECK(!contains(message, "\n"));
}

}  // namespace

TEST_CASE("files as people save and type them mean the same as clean ones") {
  const std::string clean =
      Typed{"u_t = -u_xxx + 2*i*abs(u)^2*u", "cos(pi*x)", "[-1.0, 1.0]"}.load().fingerprint;
  const std::string rest = "initial = 'cos(pi*x)'\ndomain = [-1, 1]\npoints = 32\ntime = [0, 1]";
  for (const char* start : {"\xEF\xBB\xBF"
                            "equation = 'u_t = -u_xxx + 2i*|u|**2*u'\r\n",
                            "# caf\xE9 in Latin-1\requation = 'u_t + u_xxx = 2i u |u|²'\r",
                            "equation\u00A0=\t“u_t = −u_xxx\u00A0+ 2j·u²·conj(u)”\n",
                            "equation = \"\"\"\nu_t = -u_xxx \\\n  + 2i*|u|^2*u\n\"\"\"\n"}) {
    INFO(start);
    CHECK(load_text(start + rest).fingerprint == clean);
  }
  CHECK(Typed{"u_t = -u_xxx + 2i|u|^2u", "cos(πx)", "[[−1, '2/2']]", "32.0"}.load().fingerprint ==
        clean);
  const std::u16string wide =
      u"equation = 'u_t = −u_xxx + 2i|u|²u'\r\ninitial = 'cos(πx)'\r\n"
      u"domain = [-1, 1]\r\npoints = 32\r\ntime = [0, 1]\r\n";
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      CHECK(load_text(encode_wide(wide, width, big_endian)).fingerprint == clean);
      CHECK(load_text(encode_wide(u'\uFEFF' + wide, width, big_endian)).fingerprint == clean);
    }
  }
}

TEST_CASE("the fingerprint changes with every part of the definition") {
  const std::string base = Typed{}.load().fingerprint;
  for (const Typed& other :
       {Typed{.equation = "u_t = 1.0000000000000002*u_xx"}, Typed{.initial = "sin(x)"},
        Typed{.domain = "[0, 6]"}, Typed{.points = "33"}, Typed{.time = "[0.5, 1]"},
        Typed{.more = "dealias = 'half'"}, Typed{.more = "exact = 'exp(-t)*cos(x)'"}}) {
    CHECK(other.load().fingerprint != base);
  }
}

TEST_CASE("a mistake in an equation gets its line and column and cause") {
  // The formula starts in column 13.
  const std::array<const char*, 3> cases[] = {
      {"u_t = mu*u_xx", "1:19", "unknown name 'mu'; did you mean 'nu'?"},
      {"u_t = viscosity*u_xx", "1:19", "needs a value under [parameters]"},
      {"u_t = −π*sinn(u)", "1:22", "did you mean 'sin'?"},
      {"u_t = \\u2212\\tuxx", "1:27", "did you mean 'u_xx'?"},
      {"u_t = I*u_xx", "1:19", "did you mean 'i'?"},
      {"u' = u", "1:14", "written u_t"},
      {"u_t = uu_x", "1:19", "did you mean 'u*u_x'?"},
      {"u_t = (u^2_x", "1:23", "in brackets, as in (u^2)_x"},
      {"u_t = u^(2)_x", "1:20", "ambiguous"},
      {"u_t = 2*(u + (u_x)", "1:21", "this '(' is never closed"},
      {"u_t = u_xx)", "1:23", "this ')' closes nothing"},
      {"u_t = (u]", "1:21", "does not close '('"},
      {"u_t = |u", "1:19", "this '|' is never closed"},
      {"u_ttt = u_xx", "1:13", "first or second order in time"},
      {"u_t = (u^2)_t", "1:24", "can be differentiated in time"},
      {"u*u_t = u_xx", "1:13", "constant coefficient"},
      {"u_xx = u", "1:13", "no u_t"},
      {"u_xx - u", "1:13", "no '='"},
      {"u_t = u_yy", "1:19", "two dimensions"},
      {"u_t = u_xx +", "1:25", "the formula ends"},
      {"u_t = 1/2 u_xx", "1:23", "a/b*c"},
      {"u_t = 0,5*u", "1:20", "decimals take a point"},
      {"u_t = sin u", "1:19", "in brackets"},
      {"u_t = u(x)", "1:19", "without arguments"},
      {"u_t = u/(nu - 1)", "1:20", "division by zero"},
      {"u_t = log(0)*u", "1:19", "no finite value"},
      {"u_t = u/x", "1:12", "not finite at x = 0"}};
  for (const auto& [equation, place, cause] : cases) {
    check_refusal(Typed{.equation = equation, .more = "[parameters]\nnu = 1"}.refusal(), place,
                  cause);
  }
  check_refusal(refusal_of("exact = 1\ndomain = [0, 1]\npoints = 8\ntime = [0, 1]\n"
                           "equation = '''\nu_t = u_xx\n   + v'''"),
                "7:6", "unknown name 'v'");
}

TEST_CASE("a mistake elsewhere gets its line and column and cause") {
  check_refusal(Typed{.initial = "1/x"}.refusal(), "2:11", "initial value is not finite at x = 0");
  check_refusal(Typed{.initial = "2*u"}.refusal(), "2:14", "cannot depend on u");
  check_refusal(Typed{.domain = "[0, 2*pi]"}.refusal(), "3:15", "go in quotes");
  check_refusal(Typed{.domain = "[0, 2π]"}.refusal(), "3:15", "go in quotes");
  check_refusal(Typed{.domain = "[1, 1]"}.refusal(), "3:14", "must end after it starts");
  check_refusal(Typed{.domain = "[0, inf]"}.refusal(), "3:14", "finite");
  check_refusal(Typed{.domain = "[0, 1, 2]"}.refusal(), "3:10", "[lower, upper]");
  check_refusal(Typed{.points = "0"}.refusal(), "4:10", "positive whole number");
  check_refusal(Typed{.points = "12.5"}.refusal(), "4:10", "positive whole number");
  check_refusal(Typed{.points = "[8, 8]"}.refusal(), "4:10", "1-dimensional");
  check_refusal(Typed{.time = "[0, 'i']"}.refusal(), "5:12", "real number");
  const std::array<const char*, 3> cases[] = {
      {"stepz = 10", "6:1", "did you mean 'steps'?"},
      {"nu = 1", "6:1", "below the line [parameters]"},
      {"points = 8", "6:10", "redefine"},
      {"method = 'erk5x'", "6:10", "unknown method"},
      {"stabilize = 'spectral:2'", "6:13", "pi/2"},
      {"dealias = 'two-third'", "6:11", "did you mean 'two-thirds'?"},
      {"exact = 'cos(x)", "6:9", "never closed"},
      {"exact = '\xB5'", "6:10", "save the file as UTF-8"},
      {"[parameters]\nsteps = 10", "7:1", "must come before the line [parameters]"},
      {"[parameters]\nx = 10", "7:1", "cannot name a parameter"},
      {"[parameters]\na = nan", "7:5", "finite"},
      {"[invariants]\nmass = 'i*u'", "7:8", "must be real"}};
  for (const auto& [more, place, cause] : cases) {
    check_refusal(Typed{.more = more}.refusal(), place, cause);
  }
  check_refusal(refusal_of(""), "1:1", "'equation' is missing");
}

TEST_CASE("input past the limits is refused and input just within them is not", "[slow]") {
  const auto nested = [](std::size_t depth) {
    return Typed{.equation = "u_t = " + std::string(depth, '(') + "u" + std::string(depth, ')')};
  };
  CHECK_NOTHROW(nested(64).load());
  check_refusal(nested(65).refusal(), "1:84", "limit of 64");
  CHECK(contains(Typed{.initial = std::string(9000, '-') + "1"}.refusal(), "limit of 64"));
  CHECK(contains(Typed{.domain = std::string(9000, '[')}.refusal(), "limit of 64"));
  CHECK_NOTHROW(Typed{.equation = "u_t = -u_" + std::string(32, 'x')}.load());
  CHECK(
      contains(Typed{.equation = "u_t = (u_x)_" + std::string(32, 'x')}.refusal(), "limit of 32"));
  CHECK(contains(Typed{.initial = std::string(16384, ' ') + "1"}.refusal(), "limit of 16384"));
  CHECK(contains(Typed{.more = std::string(1 << 20, '#')}.refusal(), "limit of 1048576"));
  CHECK(contains(Typed{.initial = "tan(exp(sin(x)))_" + std::string(32, 'x')}.refusal(), "long"));
  check_refusal(Typed{.points = "1e12"}.refusal(), "4:10", "268435456");
}

TEST_CASE("loading makes no array of the grid's size") {
  const Typed huge{"u_t = cos(x)*u*u_y", "sin(x)", plane, "[200000000, 200000000]"};
  CHECK(huge.load().grid.points() == 40'000'000'000'000'000);
}

TEST_CASE("settings override a file and dependent parameters follow") {
  const Typed typed{.equation = "u_t = ν*u_xx",
                    .domain = "[0, 'L']",
                    .more = "method = 'esdc6'\nsteps = 1e2\n[parameters]\nL = 2\n'ν' = '1/L'"};
  const Problem own = typed.load();
  CHECK(own.linear_text == "0.5*u_xx");
  CHECK(own.defaults.method == "esdc6");
  CHECK(own.defaults.steps == 100);
  CHECK(own.defaults.stabilize == "auto");
  const Problem changed = typed.load({.points = {45}, .parameters = {{"L", 4}}});
  CHECK(changed.linear_text == "0.25*u_xx");
  CHECK(changed.parameters.at("ν") == 0.25);
  CHECK(changed.grid.axes()[0].upper == 4);
  CHECK(changed.grid.points() == 45);
  CHECK(contains(message_of<InputError>([&] { typed.load({.parameters = {{"l", 1}}}); }), "'L'"));
}

TEST_CASE("a parameter may take the name of a function") {
  const Typed typed{.equation = "u_t = u_xx/Re + e(u)", .more = "[parameters]\nRe = 4\ne = 3"};
  CHECK(typed.load().linear_text == "3*u + 0.25*u_xx");
}

TEST_CASE("doubtful initial values get a warning and sound ones none") {
  const auto only_warning = [](const Typed& typed) {
    const std::vector<std::string> lines = typed.load().warnings();
    return lines.size() == 1 ? lines[0] : std::to_string(lines.size()) + " warnings";
  };
  CHECK(only_warning({.initial = "exp(sin(x))"}) == "0 warnings");
  CHECK(only_warning({.initial = "0"}) == "0 warnings");
  CHECK(contains(only_warning({.initial = "x"}), "not periodic in x: it jumps by 6.28"));
  CHECK(contains(only_warning({.initial = "cos(x)*y", .domain = plane}), "not periodic in y"));
  CHECK(contains(only_warning({.initial = "sin(x/2)"}), "not resolved"));
  CHECK(contains(only_warning({.initial = "cos(12*x)"}), "not resolved"));
  CHECK(contains(only_warning({.more = "exact = 'sin(x)'"}), "'exact' differs"));
}

TEST_CASE("a name that is no problem and no file is refused") {
  const Scratch folder;
  const auto refusal = [](const std::string& name) {
    return message_of<InputError>([&] { load_problem(name); });
  };
  CHECK(contains(refusal("burger"), "did you mean 'burgers'?"));
  CHECK(contains(refusal(folder / "absent.toml"), "there is no file"));
  CHECK(contains(refusal(folder.path()), "is a folder"));
  CHECK(load_problem(folder.write("heat.toml", Typed{}.text())).name == "heat");
}

}  // namespace phistep::test
