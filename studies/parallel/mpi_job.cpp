#include <phistep/studies/parallel/mpi_job.hpp>
#include <phistep/studies/parallel/mpi_waiting.hpp>

#ifdef PHISTEP_HAS_FFTW_MPI
#include <fftw3-mpi.h>
#endif

#include <climits>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <vector>

// MPI's default error handler ends the job, so return codes need no checks.
namespace phistep::studies {
namespace {

/// MPI counts in int.
constexpr std::size_t most_message_bytes = std::size_t{1} << 30U;

int counted_bytes(std::size_t bytes) {
  if (bytes > INT_MAX) throw std::length_error("a message is too large for MPI");
  return static_cast<int>(bytes);
}

#ifdef PHISTEP_HAS_FFTW_MPI
/// The blocks are the entries of a square matrix, of which each rank has one row. The transforms
/// write them in that form, so FFTW has nothing to rearrange.
class Transposes {
 public:
  Transposes() { fftw_mpi_init(); }

  void run(double* data, std::size_t block, int ranks, MPI_Comm world) {
    Plan& plan = plans_[block];
    if (!plan) {
      plan.reset(fftw_mpi_plan_many_transpose(ranks, ranks, static_cast<std::ptrdiff_t>(block), 1,
                                              1, data, data, world, FFTW_ESTIMATE),
                 fftw_destroy_plan);
    }
    if (!plan) throw std::runtime_error("FFTW could not plan a transpose");
    fftw_mpi_execute_r2r(plan.get(), data, data);
  }
  void clear() { plans_.clear(); }

 private:
  using Plan = std::shared_ptr<fftw_plan_s>;
  std::map<std::size_t, Plan> plans_;
};
#else
/// A cluster's MPI often comes without an FFTW that is built for it.
struct Transposes {
  static void run(double* data, std::size_t block, int /*ranks*/, MPI_Comm world) {
    MPI_Alltoall(MPI_IN_PLACE, 0, MPI_DOUBLE, data, static_cast<int>(block), MPI_DOUBLE, world);
  }
  static void clear() {}
};
#endif

class MpiNetwork final : public detail::Network {
 public:
  MpiNetwork() {
    // A communicator of its own keeps its messages apart from the executor's.
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank);
    MPI_Comm_size(world_, &size);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(world_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    int sharing = 1;
    MPI_Comm_size(machine, &sharing);
    MPI_Comm_free(&machine);
    on_this_machine = sharing;
  }
  MpiNetwork(const MpiNetwork&) = delete;
  MpiNetwork& operator=(const MpiNetwork&) = delete;
  ~MpiNetwork() override {
    transposes_.clear();
    MPI_Comm_free(&world_);
  }

  void all_gather(std::span<const std::byte> own, std::span<std::byte> all) override {
    const int count = counted_bytes(own.size());
    MPI_Allgather(own.data(), count, MPI_BYTE, all.data(), count, MPI_BYTE, world_);
  }

  void broadcast(std::span<std::byte> bytes, int root) override {
    MPI_Bcast(bytes.data(), counted_bytes(bytes.size()), MPI_BYTE, root, world_);
  }

  void pass(std::span<const std::byte> out, int to, std::span<std::byte> in, int from) override {
    std::vector<MPI_Request> requests;
    for (std::size_t done = 0; done < in.size(); done += most_message_bytes) {
      MPI_Irecv(&in[done], counted_bytes(std::min(in.size() - done, most_message_bytes)), MPI_BYTE,
                from, 0, world_, &requests.emplace_back());
    }
    for (std::size_t done = 0; done < out.size(); done += most_message_bytes) {
      MPI_Isend(&out[done], counted_bytes(std::min(out.size() - done, most_message_bytes)),
                MPI_BYTE, to, 0, world_, &requests.emplace_back());
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  }

  void transpose(double* data, std::size_t block) override {
    if (block * size > INT_MAX) {
      throw std::length_error("a rank's part of a field is too large for MPI; use more ranks");
    }
    transposes_.run(data, block, size, world_);
  }

 private:
  MPI_Comm world_ = MPI_COMM_NULL;
  Transposes transposes_;
};

using Deadline = std::chrono::steady_clock::time_point;

std::optional<int> least_by(Deadline deadline, int own) {
  // A request that is given up must keep its buffer.
  static int least = 0;
  least = own;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &least, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
  sleep_until([&] { return is_complete(request) || std::chrono::steady_clock::now() > deadline; });
  return is_complete(request) ? std::optional(least) : std::nullopt;
}

}  // namespace

MpiJob::MpiJob() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  network_ = std::make_unique<MpiNetwork>();
}

MpiJob::~MpiJob() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  complete(request);
  network_.reset();
  MPI_Finalize();
}

int MpiJob::meet_at_end() const {
  const int none = network_->size;
  const int first = least_by(Deadline::max(), none).value_or(none);
  return first == none ? 0 : first;
}

std::optional<int> MpiJob::meet_after_failure(std::chrono::seconds patience) const {
  return least_by(std::chrono::steady_clock::now() + patience, network_->rank);
}

void MpiJob::abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace phistep::studies
