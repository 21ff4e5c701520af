// The files in samples/0.2/ were written by phistep 0.2.0 and must never be made anew. Each case
// shows that the stored work is used, not computed again, and that it gives that release's numbers.

#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/cli/samples.hpp>

#include <nlohmann/json.hpp>

namespace phistep::test {
namespace {

const std::string waves_of_0_2 = "solve waves.toml --snapshots 4 --samples 4 --output -";
const std::string search_of_0_2 = "solve front.toml --accuracy 1e-9 --snapshots 3 --output -";

/// Multiplies the solution in a checkpoint by `factor`, following docs/long-runs.md. A run that
/// starts again from the beginning does not show the change.
void scale_saved_solution(const Scratch& folder, const std::string& file,
                          const std::string& factor) {
  REQUIRE(with_numpy(folder, "file, factor = '" + file + "', " + factor + R"(
import struct, zlib
data = bytearray(open(file, 'rb').read())
heading = len('phistep checkpoint\n')
body = heading + 16
def count(at): return struct.unpack_from('<Q', data, at)[0]
at = body + 16
for text in range(2 * count(body + 8)): at += 8 + count(at)
at += 8 * 8
for numbers in range(2): at += 8 + 8 * count(at)
np.frombuffer(data, '<c16', count(at), at + 8)[:] *= factor
struct.pack_into('<Q', data, heading, zlib.crc32(data[body:]))
open(file, 'wb').write(data)
)")
              .empty());
}

std::string first_lines(const std::string& text, int count) {
  std::size_t end = 0;
  for (int line = 0; line < count; ++line) end = text.find('\n', end) + 1;
  return text.substr(0, end);
}

nlohmann::json json_in(const Scratch& folder, const std::string& name) {
  return nlohmann::json::parse(read_text(folder / name));
}

}  // namespace

TEST_CASE("a system of 0.2.0 resumes with its snapshots, series and check") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  const Ending ending =
      succeed(folder, waves_of_0_2 + " --checkpoint waves.ckpt --series new.csv --stats new.json");
  INFO(ending.err);
  CHECK(contains(ending.err, "after 1791 steps"));
  CHECK(!contains(ending.err, "warning"));
  CHECK(csv_difference(ending.out, read_text(folder / "waves.csv")) < sample_rounding);
  CHECK(csv_difference(read_text(folder / "new.csv"), read_text(folder / "waves-series.csv")) <
        sample_rounding);
  // 0.2.0 gave 5.4e-8. A later check may measure differently, but must see the grid's error.
  const double estimate = json_in(folder, "new.json").at("error_estimate");
  CHECK((estimate > 5e-9 && estimate < 5e-7));
}

TEST_CASE("a system of 0.2.0 goes on from the saved solution, and keeps what was recorded") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  scale_saved_solution(folder, "waves.ckpt", "1 + 1e-6");
  const Ending ending = succeed(folder, waves_of_0_2 + " --checkpoint waves.ckpt --series new.csv");
  // The header, and 24 points at t = 0 and 1.
  CHECK(csv_difference(first_lines(ending.out, 49),
                       first_lines(read_text(folder / "waves.csv"), 49)) < sample_rounding);
  const auto rows = parse_rows(read_text(folder / "new.csv"));
  const auto stored = parse_rows(read_text(folder / "waves-series.csv"));
  REQUIRE(rows.size() == 5);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // The mass is conserved, and quadratic in the solution.
    const double factor = stored[i].number("t") < 1.791 ? 1 : std::pow(1 + 1e-6, 2);
    CHECK(std::abs(rows[i].number("mass") - factor * stored[i].number("mass")) < sample_rounding);
  }
}

TEST_CASE("a movie of 0.2.0 keeps the frames from before the stop", "[slow]") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  const Ending ending = succeed(folder, waves_of_0_2 + " --checkpoint waves.ckpt --movie new.gif");
  INFO(ending.err);
  CHECK(contains(ending.err, "after 1791 steps"));
  CHECK(!contains(ending.err, "warning"));
  const Ending fresh = succeed(folder, waves_of_0_2 + " --movie fresh.gif");
  CHECK(csv_difference(fresh.out, read_text(folder / "waves.csv")) < sample_rounding);
  // Rounding may move a few pixels; the next frame has moved thousands.
  CHECK(with_numpy(folder, R"(
from PIL import Image, ImageSequence
new, fresh = (np.array([np.array(frame.convert('L'))
                        for frame in ImageSequence.Iterator(Image.open(name))])
              for name in ('new.gif', 'fresh.gif'))
def moved(a, b): return (a != b).sum(axis=(1, 2))
print(len(new), moved(new, fresh).max() < 20, moved(new[1:], new[:-1]).min() > 1000)
)") == "5 True True\n");
}

TEST_CASE("a search of 0.2.0 resumes in its fourth attempt") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  const Ending ending =
      succeed(folder, search_of_0_2 + " --checkpoint front.ckpt --stats new.json");
  INFO(ending.err);
  CHECK(contains(ending.err, "after 31 steps"));
  CHECK(csv_difference(ending.out, read_text(folder / "front.csv")) < 1e-13);
  const auto stats = json_in(folder, "new.json");
  CHECK(stats.at("attempts") == 4);
  CHECK(stats.at("method") == "epbm7");
  CHECK(stats.at("steps") == 466);
  CHECK(stats.at("error_estimate").get<double>() < 1e-9);
}

TEST_CASE("a search of 0.2.0 goes on from the saved solution") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  // Too little for the search to reject the attempt.
  scale_saved_solution(folder, "front.ckpt", "1 + 1e-11");
  const Ending ending = succeed(folder, search_of_0_2 + " --checkpoint front.ckpt");
  const double change = csv_difference(ending.out, read_text(folder / "front.csv"));
  CHECK((change > 1e-12 && change < 1e-10));
}

TEST_CASE("a sweep reuses the members that 0.2.0 finished, and adds another") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  succeed(folder,
          "solve flow.toml --sweep seed=1,2,3 --checkpoint flow.runs --output new.npz "
          "--series new.csv --stats new.json");
  const auto stats = json_in(folder, "new.json");
  const auto stored = json_in(folder, "flow-stats.json");
  REQUIRE(stats.size() == 3);
  // No second run takes the same nanoseconds.
  for (const std::size_t member : {0, 1}) {
    for (const char* key : {"stepping_seconds", "error_estimate", "steps", "parameters"}) {
      CHECK(stats.at(member).at(key) == stored.at(member).at(key));
    }
  }
  CHECK(csv_difference(read_text(folder / "new.csv"), read_text(folder / "flow-series.csv")) <
        sample_rounding);
  CHECK(with_numpy(folder, R"(
old, new = np.load('flow.npz'), np.load('new.npz')
print(*(key for key in sorted(old) if new[key].shape == old[key].shape
        and (key == 'error_estimate' or abs(new[key] - old[key]).max() < 1e-10)))
)") == "error_estimate seed t time_reached w x y\n");
}

TEST_CASE("a study reuses the runs and the reference of 0.2.0") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  const std::string study = "converge pair.toml --method epbm:5:0,esdc:3:2,erk4 --steps 400,800";
  const std::string stored_runs = read_text(folder / "pair.runs");
  const std::string stored_table = read_text(folder / "pair-study.csv");
  const Ending resumed = succeed(folder, study + " --checkpoint pair.runs");
  INFO(resumed.err);
  CHECK(contains(resumed.err, "resumed with 8 finished runs"));
  CHECK(contains(resumed.err, "spectral:pi/1024"));
  check_stored_table(resumed.out, stored_table);
  const auto rows = parse_rows(resumed.out);
  const auto stored = parse_rows(stored_table);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    CHECK(rows[i].number("seconds") == stored[i].number("seconds"));
  }
  // Whatever was computed would have been appended.
  CHECK((read_text(folder / "pair.runs") == stored_runs));
  check_stored_table(succeed(folder, study).out, stored_table);
}

TEST_CASE("an .h5 of 0.2.0 is the start of a system") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  CHECK(csv_difference(succeed(folder, "solve waves-continued.toml --output -").out,
                       read_text(folder / "waves-continued.csv")) < sample_rounding);
}

TEST_CASE("an .h5 has the datasets and attributes that 0.2.0 wrote", "[slow]") {
  const Scratch folder;
  copy_samples(folder, "0.2");
  succeed(folder, "solve waves.toml --snapshots 4 --output new.h5");
  CHECK(with_numpy(folder, R"(
import h5py
old, new = h5py.File('waves.h5'), h5py.File('new.h5')
print(*(key for key in sorted(old) if isinstance(old[key], h5py.Dataset)
        and (new[key].shape, new[key].dtype) == (old[key].shape, old[key].dtype)
        and abs(new[key][:] - old[key][:]).max() < 1e-10))
print(*(axis[0].name for axis in new['E'].dims))
free = 'error_estimate', 'phistep_version', 'equations'
print([key for key in old.attrs
       if key not in new.attrs or key not in free and new.attrs[key] != old.attrs[key]])
)") == "E density n n_t t x\n/t /x\n[]\n");
}

}  // namespace phistep::test
