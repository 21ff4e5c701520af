#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {
namespace {

/// A complex field beside a real one of second order, in three dimensions.
std::string coupled_waves(const std::string& time, const std::string& start) {
  return "equation = ['i*E_t + laplacian(E) = n*E', 'n_tt = laplacian(n) + laplacian(|E|^2)/10']\n"
         "domain = [[0, '2*pi'], [0, '2*pi'], [0, '2*pi']]\npoints = [6, 8, 10]\nsteps = "
         "8\nstabilize = 'none'\ntime = " +
         time + "\ninitial = " + start;
}

const std::string wave_start = "{E = 'exp(i*x) + cos(z)/9', n = 'sin(y)/9', n_t = 0}";

}  // namespace

TEST_CASE("a system is printed, written field by field, and restarts from its output") {
  const Scratch folder;
  folder.write("whole.toml", coupled_waves("[0, 1]", wave_start));
  const Ending whole =
      succeed(folder, "solve whole.toml --check off --steps 16 --snapshots 2 --output whole.npz");
  CHECK(contains(whole.err, "the fields E (complex), n (real), n_t (real) on 6x8x10 points"));
  for (const std::string half : {"half.csv", "half.npz"}) {
    succeed(folder, "solve whole.toml --check off --steps 8 --end 0.5 --output " + half);
    folder.write("rest.toml", coupled_waves("[0.5, 1]", "'" + half + "'"));
    succeed(folder, "solve rest.toml --check off --output rest.npz");
    CHECK(with_numpy(folder,
                     "a, b = np.load('whole.npz'), np.load('rest.npz')\n"
                     "print(a['n_t'].shape, len(a['z']), max(abs(a[f][1:] - b[f]).max() for f in "
                     "('E', 'n', 'n_t')) < 1e-13)") == "(3, 6, 8, 10) 10 True\n");
  }
  CHECK(read_text(folder / "half.csv").starts_with("t,x,y,z,E_re,E_im,n,n_t\n"));
}

TEST_CASE("a tiny field that is wrong is warned of, and one that stays zero is not") {
  const Scratch folder;
  const std::string rest = "domain = [0, '2*pi']\npoints = 16\ntime = [0, 1]\nsteps = 20\n";
  folder.write("tiny.toml",
               rest + "equation = ['a_t = -a', 'b_t = 30i*b*|a|']\ninitial = {a = 1, b = 1e-9}");
  CHECK(contains(succeed(folder, "solve tiny.toml").err, "the steps are too long"));
  folder.write("forced.toml", rest +
                                  "equation = ['a_t = 0', 'b_t = 1e-14*a*cos(x)*b + "
                                  "1e-14*cos(100*t)']\ninitial = {a = 1, b = 0}");
  CHECK(contains(succeed(folder, "solve forced.toml").err, "warning: estimated error"));
  folder.write("zero.toml", rest +
                                "equation = ['a_t = -a', 'b_t = sin(a)^2 + cos(a)^2 - 1']\ninitial "
                                "= {a = 'cos(x)', b = 0}");
  CHECK(!contains(succeed(folder, "solve zero.toml").err, "warning"));
  CHECK(!contains(succeed(folder, "solve zero.toml --tol 1e-10").err, "warning"));
}

TEST_CASE("a forced flow with a component at rest raises no false alarm", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", R"toml(
equation = ["u_t + u*u_x + v*u_y + w*u_z + p_x = laplacian(u)/10 + sin(y)",
            "v_t + u*v_x + v*v_y + w*v_z + p_y = laplacian(v)/10",
            "w_t + u*w_x + v*w_y + w*w_z + p_z = laplacian(w)/10", "u_x + v_y + w_z = 0"]
initial = {u = "sin(x)*cos(y)*cos(z)", v = "-cos(x)*sin(y)*cos(z)", w = 0}
domain = [[0, "2*pi"], [0, "2*pi"], [0, "2*pi"]]
points = 16
time = [0, 0.1]
steps = 10)toml");
  CHECK(!contains(succeed(folder, "solve p.toml").err, "warning"));
}

TEST_CASE("a kernel that the grid does not resolve is warned of") {
  const Scratch folder;
  folder.write("p.toml",
               "equation = 'u_t = convolve(exp(-|x|), u)'\ninitial = 'cos(x)'\ndomain = [0, "
               "'2*pi']\npoints = 16\ntime = [0, 1]");
  const Ending ending = shell(folder, "phistep solve p.toml --accuracy 1e-8");
  CHECK(ending.status != 0);
  CHECK(contains(ending.err, "the grid is too coarse"));
}

TEST_CASE("a run backward in time speaks of the user's time") {
  const Scratch folder;
  folder.write("p.toml",
               "equation = 'u_t = -u_x'\nexact = 'sin(x - t)'\ndomain = [0, '2*pi']\npoints = "
               "8\ntime = [2, 1]");
  CHECK(contains(succeed(folder, "solve p.toml --end 0.5 --output u.npz").err, "reached t = 0.5 "));
  CHECK(with_numpy(folder,
                   "a = np.load('u.npz')\nprint(list(map(float, a['t'])), abs(a['u'][1] - "
                   "np.sin(a['x'] - 0.5)).max() < 1e-9)") == "[2.0, 0.5] True\n");
  CHECK(contains(shell(folder, "phistep solve p.toml --end 3").err,
                 "--end must lie before the start time 2"));
}

TEST_CASE("a system has checkpoints, plots, an accuracy and a convergence study", "[slow]") {
  const Scratch folder;
  const std::string run =
      "solve zakharov --end 1 --accuracy 1e-7 --checkpoint c --plot u.svg --output ";
  CHECK(!contains(succeed(folder, run + "first.csv").err, "warning"));
  CHECK(contains(succeed(folder, run + "again.csv").err, "resuming"));
  CHECK(read_text(folder / "first.csv") == read_text(folder / "again.csv"));
  CHECK(contains(read_text(folder / "u.svg"), "|modes of n_t|"));
  CHECK(!contains(succeed(folder, "converge gray-scott --end 1 --steps 50,100").err, "warning"));
}

}  // namespace phistep::test
