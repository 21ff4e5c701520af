#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

#include <csignal>

namespace phistep::test {
namespace {

/// u = a / (1 - a t), which is infinite at t = 1 / a.
const std::string riccati_members = R"toml(equation = "u_t = u^2"
initial = "a"
domain = [0, "L"]
points = 4
time = [0, 1]
steps = 200
[parameters]
a = 0
L = 1
[diagnostics]
top = "max(u)"
[output]
share = "u/a"
)toml";

const std::string noisy_members = R"toml(equation = "u_t = -u*u_x + 0.1*u_xx"
initial = "noise(4)/4"
domain = [0, "2*pi"]
points = 128
time = [0, 1]
steps = 100
)toml";

}  // namespace

TEST_CASE("a member that blows up does not lose the others", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", riccati_members);
  for (const std::string name : {"u.npz", "u.h5", "u.csv"}) {
    const Ending ending =
        shell(folder,
              "phistep solve p.toml --sweep a=0.5,3,-1 --snapshots 4 --series s.csv "
              "--stats s.json --plot s.svg --output " +
                  name);
    CHECK(ending.status == 3);
    CHECK(contains(ending.err, "warning: a = 3: "));
    CHECK(contains(ending.err, "1 of 3 members"));
  }
  CHECK(contains(read_text(folder / "s.svg"), "a = -1"));
  CHECK(with_numpy(folder, R"py(
import json, xarray
r, d = np.load("u.npz"), xarray.open_dataset("u.h5", engine="h5netcdf")
c, s = (np.genfromtxt(name, delimiter=",", names=True) for name in ("u.csv", "s.csv"))
a, t = r["a"][:, None], r["t"]
exact = np.where(a*t < 1, a/(1 - a*t + 1e-99), np.nan)
s = s[s["a"] < 1]
print(r["u"].shape, np.allclose(r["u"][..., 0], exact, 1e-6, equal_nan=True),
      np.allclose(r["share"][..., 0], exact/a, 1e-6, equal_nan=True), d["u"].dims,
      all(np.array_equal(r[n], d[n], equal_nan=True) for n in r),
      np.array_equal(c["u"], r["u"].ravel(), equal_nan=True), list(r["time_reached"] == 1),
      np.allclose(s["top"], s["a"]/(1 - s["a"]*s["t"])), len(json.load(open("s.json"))))
)py") == "(3, 5, 4) True True ('a', 't', 'x') True True [True, False, True] True 3\n");
}

TEST_CASE("a member is the run with its seed, on any number of threads", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", noisy_members);
  const std::string sweep = "phistep solve p.toml --sweep seed=1:50:50 ";
  succeed(folder, "solve p.toml --set seed=37 --output one.npz");
  REQUIRE(shell(folder, sweep + "--jobs 1 --output a.npz && " + sweep + "--jobs 3 --output b.npz")
              .status == 0);
  CHECK((read_text(folder / "a.npz") == read_text(folder / "b.npz")));
  CHECK(with_numpy(folder, R"py(
u = np.load("a.npz")["u"]
print(np.array_equal(u[36], np.load("one.npz")["u"]), len(np.unique(u[:, 0, 0])))
)py") == "True 50\n");
}

TEST_CASE("a killed sweep computes only the missing members", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", noisy_members);
  const std::string sweep = "phistep solve p.toml --sweep seed=1:20:20 --steps 20000 --output ";
  Process process(folder, "exec " + sweep + "u.h5");
  REQUIRE(process.runs_until([&] { return text_if_any(folder / "u.h5.runs").size() > 10'000; }));
  process.signal(SIGKILL);
  process.wait();
  CHECK(contains(shell(folder, sweep + "u.h5").err, "resumed with"));
  shell(folder, sweep + "whole.h5");
  CHECK((read_text(folder / "u.h5") == read_text(folder / "whole.h5")));
  CHECK(files_in(folder) == std::vector<std::string>{"p.toml", "u.h5", "whole.h5"});
}

TEST_CASE("members that cannot share a file are refused") {
  const Scratch folder;
  folder.write("p.toml", riccati_members);
  const auto refusal = [&](const std::string& options) {
    const Ending ending =
        shell(folder, "phistep solve p.toml --set a=0.5 --output u.npz " + options);
    CHECK(ending.status == 2);
    return ending.err;
  };
  CHECK(contains(refusal("--sweep L=1,2"), "L = 1 and L = 2 differ in the grid"));
  CHECK(contains(refusal("--sweep a=1,2"), "--set and --sweep"));
  CHECK(contains(refusal("--sweep L=1,2,1"), "L = 1 more than once"));
  CHECK(contains(refusal("--sweep L="), "--sweep L needs a value"));
  CHECK(contains(refusal("--sweep b=1,2"), "unknown parameter"));
  CHECK(contains(refusal("--sweep L=1 --movie m.gif"), "--movie shows one run"));
  CHECK(files_in(folder) == std::vector<std::string>{"p.toml"});
}

}  // namespace phistep::test
