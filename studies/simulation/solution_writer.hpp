#pragma once

#include <phistep/arrays/writing/hdf5_writer.hpp>
#include <phistep/problems/internal/output_fields.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <array>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace phistep::studies {

/// One number for each member of an ensemble.
struct MemberValues {
  std::string name;
  std::vector<double> values;
};

/// What is known of a result only at its end.
struct Annotations {
  /// For the formats that have them.
  std::vector<Attribute> attributes{};
  std::vector<MemberValues> of_members{};
};

/// Takes the snapshots of a run in their order. Of an ensemble, it takes all those of each member
/// in turn. A file appears, whole, on commit().
class SolutionWriter {
 public:
  virtual ~SolutionWriter() = default;

  /// The next planes along x of a snapshot at the user's `t`: the parts of each output field.
  virtual void add(double t, detail::Stretch planes, detail::Columns fields) = 0;
  virtual void commit(const Annotations& annotations) = 0;
};

/// Gives a writer one snapshot. On all ranks but the leader, `writer` is null.
void write_snapshot(SolutionWriter* writer, const detail::Model& model, double t,
                    std::span<const Complex> modes, detail::OutputFields& fields);

/// What a writer is to expect.
struct OutputShape {
  const detail::Model& model;
  const detail::RunOptions& options;
  /// The swept parameter of an ensemble. For a single run it has no values.
  MemberValues sweep{};
};

/// The names of MemberValues that an ensemble's output holds beside the swept parameter.
inline constexpr std::array member_annotations{"error_estimate", "time_reached"};

/// Writes .npz or .h5 if `path` ends so, and otherwise CSV. Only CSV can reach a stream before
/// commit(). Throws InputError if two of the file's names would be the same.
std::unique_ptr<SolutionWriter> make_solution_writer(const std::filesystem::path& path,
                                                     const OutputShape& shape,
                                                     detail::Streaming streaming);

}  // namespace phistep::studies
