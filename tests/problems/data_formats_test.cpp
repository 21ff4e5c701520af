// Binary data files, as NumPy, h5py, xarray and SciPy write them.

#include <phistep/tests/problems/data_files.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/support/catch.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>

#ifdef PHISTEP_NUMPY_PYTHON
namespace phistep::test {
namespace {

void write_data_files(const Scratch& folder, std::string_view group) {
  const std::string command =
      fmt::format("'{}' '{}/tests/problems/write_data_files.py' {} '{}'", PHISTEP_NUMPY_PYTHON,
                  PHISTEP_SOURCE_DIR, group, folder.path().string());
  REQUIRE(std::system(command.c_str()) == 0);
}

void check_layouts(const Scratch& folder, const std::string& ending) {
  check_noted(folder, {{"plain" + ending, {16}},
                       {"named" + ending, {16}, "its array 'height'"},
                       {"parts" + ending, {16}, "'u' + i 'u_imag'", true},
                       {"output" + ending, {16, 12}, "3 snapshots; the last, at t = 2,", true},
                       {"box" + ending, {16, 12, 8}, "3 snapshots"},
                       {"many" + ending, {16}, "5000 snapshots", true},
                       {"time_last" + ending, {16, 12}, "3 snapshots"},
                       {"closed" + ending, {16, 12}, "upper end, y = 6.283, which is dropped"},
                       {"upper" + ending, {16}, "serves as the lower"},
                       {"falling" + ending, {16, 12}, "rising y"},
                       {"mesh" + ending, {16, 16}, "(y, x), and is transposed"},
                       {"timed_mesh" + ending, {16, 16}, "(t, y, x), and is transposed"},
                       {"cube" + ending, {8, 8, 8}, "(y, x, z), and is transposed"},
                       {"sparse" + ending, {16, 16}, "transposed"},
                       {"oblong" + ending, {16, 12}, "transposed"}});
  check_warned(folder, {{"linspace" + ending, {16}, "has 15 points, and is Fourier-interpolated"},
                        {"coarse" + ending, {16, 12}, "8 x 12 points"},
                        {"box" + ending, {8, 8, 8}, "interpolated to 8 x 8 x 8"},
                        {"square" + ending, {16, 16}, "meshgrid puts y first"},
                        {"stack" + ending, {16}, "the last of the 16 snapshots"},
                        {"other_name" + ending, {16}, "if 'xs' "},
                        {"half" + ending, {16}, "no imaginary part"},
                        {"timed_square" + ending, {16, 16}, "meshgrid puts y first"},
                        {"as_many_times" + ending, {16}, "which is taken as (t, x)"},
                        {"bare_closed" + ending, {16}, "upper end, and dropped"}});
  check_refused(folder, {{"elsewhere" + ending, {16}, "period [-3.14159, 3.14159), but the domain"},
                         {"centred" + ending, {16}, "period [0.19635, 6.47953)"},
                         {"bent" + ending, {16}, "not equally spaced"},
                         {"sheared" + ending, {16, 16}, "no rectangular mesh"},
                         {"short_x" + ending, {16}, "8 values of x"},
                         {"ensemble" + ending, {16}, "of an ensemble"},
                         {"ensemble" + ending, {16, 16}, "which index is which"},
                         {"line_history" + ending, {16, 16}, "which index is which"},
                         {"square" + ending, {16}, "values along y"},
                         {"two" + ending, {16}, "no array named 'u', only 'a', 'b'"}});
  const std::string system =
      "equation = ['u_t = 0', 'v_t = 0']\ndomain = [0, 1]\npoints = 2\ntime = [0, 1]\n";
  for (const char* initial : {"initial = '{0}'", "initial = {{u = '{0}', v = '{0}'}}"}) {
    CHECK(model_of(fmt::format("{}{}", system,
                               fmt::format(fmt::runtime(initial), folder / ("capitals" + ending))))
              .initial_values() == detail::FieldValues{{1, 2}, {3, 4}});
  }
  const std::string whole = read_text(folder / ("box" + ending));
  folder.write("cut" + ending, whole.substr(0, whole.size() / 2));
  folder.write("words" + ending, "# Created by Octave\n1 2 3\n");
  check_refused(folder, {{"cut" + ending, {16, 12, 8}, "cut" + ending},
                         {"words" + ending, {16}, "is not a"}});
}

}  // namespace

TEST_CASE("NumPy's arrays are laid on the grid by their coordinates", "[slow]") {
  const Scratch folder;
  write_data_files(folder, "numpy");
  check_layouts(folder, ".npz");
  check_noted(folder, {{"zip64.npz", {16}},
                       {"zip64_compressed.npz", {16}, "2000 snapshots"},
                       {"single.npy", {16}, "single precision"}});
  check_warned(folder, {{"long.npy", {16}, "2000 snapshots"}});
  check_refused(folder, {{"structured.npy", {16}, "structured array"},
                         {"appended.npy", {16}, "several arrays"}});
  CHECK(contains(model_from_data(folder, {"bare_linspace.npy", {16}}).warnings().back(),
                 "as linspace does"));
}

#ifdef PHISTEP_PYTHON_WRITES_HDF5
TEST_CASE("HDF5 files are laid on the grid by their coordinates and dimensions", "[slow]") {
  const Scratch folder;
  write_data_files(folder, "hdf5");
  check_layouts(folder, ".h5");
  check_noted(folder, {{"labels.h5", {16, 16}, "transposed"},
                       {"xarray.nc", {16, 16}, "(t, y, x), and is transposed"},
                       {"no_coordinates.h5", {16, 16}, "transposed"},
                       {"lzf_skipped.h5", {16}}});
  CHECK(std::abs(model_from_data(folder, {"packed.h5", {16}}).initial_values()[0][0] -
                 sample_field(0)) < 1e-8);
  check_warned(folder, {{"stalled.h5", {16}, "may never have been written"},
                        {"turned.h5", {16}, "may never have been written"}});
  check_refused(folder, {{"filled.h5", {16}, "its fill value at 16 points"},
                         {"text.h5", {16}, "neither real numbers"},
                         {"no_coordinates.h5", {16}, "values along y"},
                         {"position.h5", {16}, "from x = 1"},
                         {"lzf.h5", {16}, "'u' needs the filter 'lzf'"},
                         {"missing.h5", {16}, "not finite at grid point 8"}});
}

TEST_CASE("netCDF's default fill values and unsigned integers are honoured", "[slow]") {
  const Scratch folder;
  write_data_files(folder, "netcdf");
  const auto values = [&](const std::string& name) {
    return model_from_data(folder, {name, {4}}).initial_values()[0];
  };
  const auto is_doubted = [&](const std::string& name) {
    const std::vector<std::string> warnings = model_from_data(folder, {name, {4}}).warnings();
    return contains(fmt::format("{}", fmt::join(warnings, "\n")), "never written");
  };
  for (const std::string type : {"i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"}) {
    INFO(type);
    check_refused(folder, {{"unwritten_" + type + ".nc", {4}, "fill value"}});
    if (type[1] > '2') {
      check_refused(folder, {{"partly_" + type + ".nc", {4}, "default fill value"}});
    } else {
      CHECK(is_doubted("partly_" + type + ".nc"));
    }
  }
  CHECK(values("image.h5") == Vector{0, 1, 254, 255});
  CHECK(!is_doubted("image.h5"));
  CHECK(values("unsigned_i1.nc") == Vector{0, 1, 0x1p7, 0x1p8 - 2});
  CHECK(values("unsigned_i2.nc") == Vector{0, 1, 0x1p15, 0x1p16 - 2});
  CHECK(values("unsigned_i4.nc") == Vector{0, 1, 0x1p31, 0x1p32 - 2});
  CHECK(values("unsigned_packed.nc") == Vector{1, 1.5, 65, 128});
  CHECK(values("signed.nc") == Vector{0, 1, -128, -2});
  check_refused(folder, {{"unsigned_missing.nc", {4}, "not finite at grid point 3"}});
}

TEST_CASE("MAT-files are laid on the grid by their coordinates", "[slow]") {
  const Scratch folder;
  write_data_files(folder, "matlab");
  for (const char* ending : {".mat", ".zipped.mat", ".73.mat"}) check_layouts(folder, ending);
  check_noted(folder, {{"single.mat", {16}, "single precision"},
                       {"workspace.73.mat", {16}, "not read: 'label', 'options', 'rate'"}});
  check_refused(folder, {{"struct.mat", {16}, "not a full array of numbers"},
                         {"handle.73.mat", {16}, "not a full array of numbers"},
                         {"object.73.mat", {6}, "not a full array of numbers"},
                         {"empty.73.mat", {2}, "no values"}});
}
#endif

}  // namespace phistep::test
#endif
