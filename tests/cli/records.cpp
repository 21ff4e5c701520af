// The expected values are those of u = exp(-t) sin x and of E = exp(i (x - t)).

#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

#include <csignal>

namespace phistep::test {
namespace {

const std::string recorded_system = R"toml(equation = ["u_t = nu*u_xx", "E_t = i*E_xx"]
domain = [0, "2*pi"]
points = 32
time = [0, 1]
steps = 40
[parameters]
nu = 1
[initial]
u = "sin(x)"
E = "exp(i*x)"
[invariants]
mass = "|E|^2"
[diagnostics]
energy = "integral(u^2)"
spread = "exp(t)*(max(u) - min(u - mean(u^2)))"
phase = "im(mean(E*exp(-i*x)))"
[output]
slope = "u_x"
product = "t*u*E"
)toml";

std::string refusal_with(const std::string& lines, const std::string& options = "") {
  const Scratch folder;
  folder.write("p.toml",
               "equation = 'u_t = i*u_xx'\ninitial = 'sin(x)'\ndomain = [0, '2*pi']\n"
               "points = 16\ntime = [0, 1]\n" +
                   lines);
  const Ending ending = shell(folder, "phistep solve p.toml " + options);
  CHECK(ending.status == 2);
  CHECK(files_in(folder) == std::vector<std::string>{"p.toml"});
  return ending.err;
}

}  // namespace

TEST_CASE("a diagnostic that is not finite is named") {
  const Scratch folder;
  folder.write("p.toml",
               "equation = 'u_t = -1'\ninitial = 1\ndomain = [0, 1]\npoints = 4\ntime = [0, 2]\n"
               "steps = 5\n[diagnostics]\nroot = 'mean(sqrt(u))'");
  CHECK(contains(shell(folder, "phistep solve p.toml --series s.csv").err,
                 "warning: root in the series is not finite, first at t = 1.2"));
}

TEST_CASE("a restart is told of the wrong time, and its own order is not doubted") {
  const Scratch folder;
  const std::string rest =
      "\nequation = 'u_t = cos(t)'\ndomain = [[0, 1], [0, 1]]\npoints = 4\ntime = [0, 1]\n"
      "[output]\nroot = 'sqrt(u - 0.5)'";
  folder.write("p.toml", "initial = 0" + rest);
  folder.write("q.toml", "initial = 'u.npz'" + rest);
  CHECK(contains(shell(folder, "phistep solve p.toml --output u.npz").err,
                 "warning: the derived field root is not finite, first at t = 0"));
  CHECK(!contains(shell(folder, "phistep solve q.toml --stats s.json").err, "meshgrid"));
  CHECK(contains(read_text(folder / "s.json"), "is of t = 1, but 'time' starts at 0"));
}

TEST_CASE("the series holds the invariants and the diagnostics") {
  const Scratch folder;
  folder.write("p.toml", recorded_system);
  succeed(folder, "solve p.toml --series s.csv --samples 10 --output with.npz");
  CHECK(with_numpy(folder, R"py(
s = np.genfromtxt("s.csv", delimiter=",", names=True)
t = np.linspace(0, 1, 11)
expected = [t, 2*np.pi, np.pi*np.exp(-2*t), 2 + np.exp(-t)/2, -np.sin(t)]
print(*s.dtype.names, max(abs(s[n] - e).max() for n, e in zip(s.dtype.names, expected)) < 1e-12)
)py") == "t mass energy spread phase True\n");
  succeed(folder, "solve p.toml --output without.npz");
  CHECK((read_text(folder / "with.npz") == read_text(folder / "without.npz")));
}

TEST_CASE("every format holds the derived fields, and HDF5 opens in h5py and xarray", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", recorded_system);
  for (const char* name : {"u.csv", "u.npz", "u.h5", "again.h5"}) {
    succeed(folder, std::string("solve p.toml --snapshots 4 --output ") + name);
  }
  CHECK((read_text(folder / "u.h5") == read_text(folder / "again.h5")));
  CHECK(with_numpy(folder, R"py(
import h5py, xarray
a, h, c = np.load("u.npz"), h5py.File("u.h5"), np.genfromtxt("u.csv", delimiter=",", names=True)
d = xarray.open_dataset("u.h5", engine="h5netcdf")
t, x = a["t"][:, None], a["x"]
print(abs(a["slope"] - np.exp(-t)*np.cos(x)).max() < 1e-12,
      abs(a["product"] - t*np.exp(-t)*np.sin(x)*np.exp(1j*(x - t))).max() < 1e-12,
      all(np.array_equal(a[n], h[n]) and np.array_equal(a[n], d[n]) for n in a),
      np.array_equal(c["product_im"], a["product"].imag.ravel()), d["E"].dims,
      d.attrs["method"], h.attrs["parameter_nu"], h.attrs["steps"],
      h.attrs["problem_file"].strip() == open("p.toml").read().strip(),
      "E" in xarray.open_dataset("u.h5", engine="netcdf4"))
)py") == "True True True True ('t', 'x') erk4 1.0 40 True True\n");
}

TEST_CASE("an HDF5 file is whole or absent", "[slow]") {
  const Scratch folder;
  folder.write("u.h5", "earlier");
  const Ending full =
      shell(folder, "ulimit -f 100; phistep solve zds --snapshots 400 --output u.h5");
  CHECK(full.status == 1);
  CHECK(contains(full.err, "cannot write 'u.h5'"));
  shell(folder, "timeout -s KILL 0.5 phistep solve kdv --steps 1e9 --snapshots 1e6 --output u.h5");
  CHECK(files_in(folder) == std::vector<std::string>{"u.h5"});
  CHECK(read_text(folder / "u.h5") == "earlier");
}

TEST_CASE("what cannot be recorded is refused with the cause") {
  CHECK(contains(refusal_with("[diagnostics]\na = '1 + |u|'"),
                 "p.toml:7:5: a diagnostic is one number"));
  CHECK(contains(refusal_with("[diagnostics]\na = 'x*max(|u|)'"), "'x' varies in space"));
  CHECK(contains(refusal_with("[diagnostics]\na = 'integral(u)'"), "must be real"));
  CHECK(contains(refusal_with("[diagnostics]\na = 'max(u)'"), "as in max(|u|)"));
  CHECK(contains(refusal_with("[diagnostics]\na = 'mean(|u|/max(|u|))'"), "cannot stand inside"));
  CHECK(contains(refusal_with("[diagnostics]\nt = '1'"), "already has a column t"));
  CHECK(contains(refusal_with("[output]\nx = 'u'"), "already has x"));
  CHECK(contains(refusal_with("[output]\nu_re = 're(u)'", "--output u.csv"), "two columns"));
  CHECK(contains(refusal_with("", "--series s.csv"), "[diagnostics]"));
  CHECK(contains(refusal_with("", "--movie m.avi"), ".gif or .mp4"));
  for (const char* suffix : {".vtk", ".vti", ".xdmf", ".zarr", ".nc4"}) {
    CHECK(contains(refusal_with("", std::string("--output u") + suffix), ".csv, .npz or .h5"));
  }
}

TEST_CASE("a movie has its frames and one scale, and a plot shows the series", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", R"toml(equation = "u_t = laplacian(u)"
initial = "sin(x)*sin(y)"
domain = [[0, "2*pi"], [0, "2*pi"]]
points = 16
time = [0, 2]
[diagnostics]
peak = "max(u)"
)toml");
  succeed(folder, "solve p.toml --movie m.gif --samples 4 --plot p.svg");
  CHECK(contains(read_text(folder / "p.svg"), ">peak<"));
  // On a scale of its own, the decayed field would be as colourful as the first.
  CHECK(with_numpy(folder, R"py(
from PIL import Image, ImageSequence
frames = [np.array(f.convert("RGB"), float) for f in ImageSequence.Iterator(Image.open("m.gif"))]
contrast = [f[150:450, 150:450, 1].std() for f in frames]
print(len(frames), contrast[0] > 10*contrast[-1] > 0)
)py") == "5 True\n");
  const Ending video = shell(folder, "phistep solve p.toml --movie m.mp4 --samples 4");
  if (shell(folder, "command -v ffmpeg").status == 0) {
    CHECK(read_text(folder / "m.mp4").substr(4, 4) == "ftyp");
  } else {
    CHECK(contains(video.err, "needs ffmpeg"));
  }
}

TEST_CASE("a stopped run resumes with its series and its movie", "[slow]") {
  const Scratch folder;
  const std::string run = "phistep solve kdv --end 20 --steps 200000 --check off --samples 6 ";
  const std::string files = "--series s.csv --movie m.gif --checkpoint c --checkpoint-every 0.01";
  Process process(folder, "exec " + run + files);
  REQUIRE(process.runs_until([&] { return std::filesystem::exists(folder / "c"); }));
  process.signal(SIGTERM);
  process.wait();
  CHECK(contains(shell(folder, run + files).err, "resuming"));
  shell(folder, run + "--series whole.csv --movie whole.gif");
  CHECK(read_text(folder / "s.csv") == read_text(folder / "whole.csv"));
  CHECK((read_text(folder / "m.gif") == read_text(folder / "whole.gif")));

  const std::string other = "phistep solve kdv --end 0.1 --checkpoint d";
  shell(folder, other);
  CHECK(contains(shell(folder, other + " --series late.csv").err, "the series begins at t = 0.1"));
}

}  // namespace phistep::test
