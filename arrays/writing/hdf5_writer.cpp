#include <phistep/arrays/writing/hdf5_writer.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/hdf5.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <stdexcept>

namespace phistep::studies {

using detail::hdf5::Handle;
using detail::hdf5::Session;
using Extents = std::vector<hsize_t>;

/// The state of the writer. It is defined here to keep HDF5's headers out of the interface.
struct Hdf5Writer::OpenFile {
  struct Array {
    Handle set;
    hid_t type = -1;
    Extents extents;
  };

  explicit OpenFile(std::filesystem::path target)
      : path(std::move(target)), output(path, detail::Streaming::on_commit) {
    // The default driver insists on a real name, which the staged file has not.
    const Handle access(check(PHISTEP_HDF5(H5Pcreate)(PHISTEP_HDF5(H5P_CLS_FILE_ACCESS_ID_g))));
    check(PHISTEP_HDF5(H5Pset_fapl_stdio)(access.id()));
    const Handle creation = timeless(PHISTEP_HDF5(H5P_CLS_FILE_CREATE_ID_g));
    // netCDF's reader must meet the complex type before the arrays that have it.
    check(PHISTEP_HDF5(H5Pset_link_creation_order)(creation.id(),
                                                   H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    handle = Handle(check(PHISTEP_HDF5(H5Fcreate)(output.staged_path().c_str(), H5F_ACC_TRUNC,
                                                  creation.id(), access.id())));
  }

  template <class Status>
  Status check(Status status) const {
    if (status >= 0) return status;
    if (errno == ENOSPC || errno == EFBIG || errno == EDQUOT) {
      detail::throw_file_error("write", path);
    }
    throw std::runtime_error(
        fmt::format("cannot write {}: {}", detail::quote_path(path), detail::hdf5::last_error()));
  }

  /// Properties for creating an object without a time stamp.
  Handle timeless(hid_t kind) const {
    Handle properties(check(PHISTEP_HDF5(H5Pcreate)(kind)));
    check(PHISTEP_HDF5(H5Pset_obj_track_times)(properties.id(), false));
    return properties;
  }

  Handle space_of(const Extents& extents, const Extents& most) const {
    return Handle(check(PHISTEP_HDF5(H5Screate_simple)(static_cast<int>(extents.size()),
                                                       extents.data(), most.data())));
  }

  Array create(const std::string& name, hid_t type, const Extents& extents, const Extents& most,
               const Extents& chunk) const {
    const Handle properties = timeless(PHISTEP_HDF5(H5P_CLS_DATASET_CREATE_ID_g));
    if (most != extents) {
      check(PHISTEP_HDF5(H5Pset_chunk)(properties.id(), static_cast<int>(chunk.size()),
                                       chunk.data()));
    }
    return {Handle(check(PHISTEP_HDF5(H5Dcreate2)(handle.id(), name.c_str(), type,
                                                  space_of(extents, most).id(), H5P_DEFAULT,
                                                  properties.id(), H5P_DEFAULT))),
            type, extents};
  }

  /// netCDF's reader skips arrays of an unnamed compound type, so it gets a name that no field has.
  hid_t complex_type() {
    if (complex.is_open()) return complex.id();
    complex = Handle(check(PHISTEP_HDF5(H5Tcreate)(H5T_COMPOUND, 2 * sizeof(double))));
    check(PHISTEP_HDF5(H5Tinsert)(complex.id(), "r", 0, real));
    check(PHISTEP_HDF5(H5Tinsert)(complex.id(), "i", sizeof(double), real));
    check(PHISTEP_HDF5(H5Tcommit2)(handle.id(), "complex-number", complex.id(), H5P_DEFAULT,
                                   timeless(PHISTEP_HDF5(H5P_CLS_DATATYPE_CREATE_ID_g)).id(),
                                   H5P_DEFAULT));
    return complex.id();
  }

  void put_attribute(const std::string& name, hid_t type, const void* value) const {
    const Handle space(check(PHISTEP_HDF5(H5Screate)(H5S_SCALAR)));
    const Handle attribute(check(PHISTEP_HDF5(H5Acreate2)(handle.id(), name.c_str(), type,
                                                          space.id(), H5P_DEFAULT, H5P_DEFAULT)));
    check(PHISTEP_HDF5(H5Awrite)(attribute.id(), type, value));
  }

  std::filesystem::path path;
  detail::AtomicFile output;
  hid_t real = PHISTEP_HDF5(H5T_NATIVE_DOUBLE_g);
  Handle handle;
  Handle complex;
  std::map<std::string, Array> arrays;
};

bool is_hdf5(const std::filesystem::path& path) {
  const std::string suffix = detail::lowercase_suffix(path);
  return suffix == ".h5" || suffix == ".hdf5";
}

Hdf5Writer::Hdf5Writer(const std::filesystem::path& path) {
  const Session session;
  file_ = std::make_unique<OpenFile>(path);
}

Hdf5Writer::~Hdf5Writer() = default;

void Hdf5Writer::add_axis(const std::string& name, std::span<const double> values, bool grows) {
  const Session session;
  constexpr hsize_t times_in_chunk = 256;
  const auto& axis = file_->arrays[name] =
      file_->create(name, file_->real, {values.size()}, {grows ? H5S_UNLIMITED : values.size()},
                    {grows ? times_in_chunk : values.size()});
  if (!values.empty()) write(name, {}, values);
  file_->check(PHISTEP_HDF5(H5DSset_scale)(axis.set.id(), name.c_str()));
}

void Hdf5Writer::extend(const std::string& axis, double value) {
  const std::size_t place = file_->arrays.at(axis).extents[0];
  write(axis, {&place, 1}, {&value, 1});
}

void Hdf5Writer::add_array(const std::string& name, const std::vector<std::string>& axes,
                           bool complex) {
  const Session session;
  Extents extents;
  Extents most;
  for (const std::string& axis : axes) {
    extents.push_back(file_->arrays.at(axis).extents[0]);
    most.push_back(extents.back() == 0 ? H5S_UNLIMITED : extents.back());
  }
  // A chunk is a part of one snapshot, and small enough for a reader's cache.
  Extents chunk(axes.size(), 1);
  hsize_t room = hsize_t{1} << 16U;
  for (std::size_t i = axes.size(); i-- > 0 && extents[i] > 0; room /= chunk[i]) {
    const hsize_t pieces = (extents[i] + room - 1) / room;
    chunk[i] = (extents[i] + pieces - 1) / pieces;
  }
  const auto& array = file_->arrays[name] =
      file_->create(name, complex ? file_->complex_type() : file_->real, extents, most, chunk);
  for (unsigned i = 0; i < axes.size(); ++i) {
    file_->check(
        PHISTEP_HDF5(H5DSattach_scale)(array.set.id(), file_->arrays.at(axes[i]).set.id(), i));
  }
}

void Hdf5Writer::write(const std::string& name, std::span<const std::size_t> place,
                       std::span<const double> values, std::optional<detail::Stretch> next) {
  const Session session;
  auto& array = file_->arrays.at(name);
  Extents start(array.extents.size());
  Extents count = array.extents;
  for (std::size_t i = 0; i < place.size(); ++i) {
    start[i] = place[i];
    count[i] = 1;
    if (place[i] < array.extents[i]) continue;
    array.extents[i] = place[i] + 1;
    file_->check(PHISTEP_HDF5(H5Dset_extent)(array.set.id(), array.extents.data()));
  }
  if (next) {
    start[place.size()] = next->first;
    count[place.size()] = next->count;
  }
  const Handle in_file(file_->check(PHISTEP_HDF5(H5Dget_space)(array.set.id())));
  file_->check(PHISTEP_HDF5(H5Sselect_hyperslab)(in_file.id(), H5S_SELECT_SET, start.data(),
                                                 nullptr, count.data(), nullptr));
  file_->check(PHISTEP_HDF5(H5Dwrite)(array.set.id(), array.type,
                                      file_->space_of(count, count).id(), in_file.id(), H5P_DEFAULT,
                                      values.data()));
}

void Hdf5Writer::add_attribute(const Attribute& attribute) {
  const Session session;
  if (const auto* text = std::get_if<std::string>(&attribute.value)) {
    const Handle type(file_->check(PHISTEP_HDF5(H5Tcopy)(PHISTEP_HDF5(H5T_C_S1_g))));
    file_->check(PHISTEP_HDF5(H5Tset_size)(type.id(), H5T_VARIABLE));
    file_->check(PHISTEP_HDF5(H5Tset_cset)(type.id(), H5T_CSET_UTF8));
    const char* const letters = text->c_str();
    file_->put_attribute(attribute.name, type.id(), static_cast<const void*>(&letters));
  } else if (const auto* count = std::get_if<std::size_t>(&attribute.value)) {
    const auto value = static_cast<std::int64_t>(*count);
    file_->put_attribute(attribute.name, PHISTEP_HDF5(H5T_NATIVE_INT64_g), &value);
  } else {
    file_->put_attribute(attribute.name, file_->real, &std::get<double>(attribute.value));
  }
}

void Hdf5Writer::commit() {
  const Session session;
  for (auto& [name, array] : file_->arrays) {
    file_->check(PHISTEP_HDF5(H5Dclose)(array.set.release()));
  }
  file_->complex = Handle();
  file_->check(PHISTEP_HDF5(H5Fflush)(file_->handle.id(), H5F_SCOPE_LOCAL));
  file_->check(PHISTEP_HDF5(H5Fclose)(file_->handle.release()));
  file_->output.commit();
}

}  // namespace phistep::studies
