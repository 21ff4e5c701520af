#include <phistep/studies/parallel/mpi_executor.hpp>
#include <phistep/studies/parallel/mpi_waiting.hpp>

#include <chrono>
#include <cstdint>
#include <future>
#include <stdexcept>
#include <utility>

// MPI's default error handler ends the job, so return codes need no checks.
namespace phistep::studies {
namespace {

constexpr int leader_rank = 0;
constexpr int task_tag = 1;
constexpr int result_tag = 2;
constexpr std::uint64_t no_more_tasks = UINT64_MAX;

int message_length(const Payload& payload) {
  if (payload.size() > INT32_MAX) throw std::length_error("a result is too large for MPI");
  return static_cast<int>(payload.size());
}

/// The leader's side of a call: it gives the longest task left to whichever rank is free.
class Dispatcher {
 public:
  Dispatcher(std::span<const Task> tasks, const TaskListener& listener, int ranks)
      : tasks_(tasks),
        listener_(listener),
        order_(longest_first(tasks)),
        results_(tasks.size()),
        assigned_(ranks) {}

  std::vector<Payload> run() {
    for (std::size_t rank = 0; rank < assigned_.size(); ++rank) assign(static_cast<int>(rank));
    for (std::size_t left = tasks_.size(); left > 0; --left) {
      sleep_until([&] { return collect_own() || collect_remote(); });
    }
    return std::move(results_);
  }

 private:
  void assign(int rank) {
    const std::uint64_t index = next_ < order_.size() ? order_[next_++] : no_more_tasks;
    assigned_[rank] = index;
    if (rank != leader_rank) {
      MPI_Send(&index, 1, MPI_UINT64_T, rank, task_tag, MPI_COMM_WORLD);
    } else if (index != no_more_tasks) {
      own_ = std::async(std::launch::async, std::cref(tasks_[index].run));
    }
  }

  bool collect_own() {
    if (!own_.valid() || own_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
      return false;
    }
    accept(leader_rank, own_.get());
    return true;
  }

  bool collect_remote() {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, result_tag, MPI_COMM_WORLD, &arrived, &status);
    if (arrived == 0) return false;
    int length = 0;
    MPI_Get_count(&status, MPI_DOUBLE, &length);
    Payload result(length);
    MPI_Recv(result.data(), length, MPI_DOUBLE, status.MPI_SOURCE, result_tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    accept(status.MPI_SOURCE, std::move(result));
    return true;
  }

  void accept(int rank, Payload result) {
    const std::size_t index = assigned_[rank];
    results_[index] = std::move(result);
    assign(rank);
    if (listener_) listener_(index, results_[index]);
  }

  std::span<const Task> tasks_;
  const TaskListener& listener_;
  std::vector<std::size_t> order_;
  std::size_t next_ = 0;
  std::vector<Payload> results_;
  std::vector<std::uint64_t> assigned_;
  std::future<Payload> own_;
};

void serve(std::span<const Task> tasks) {
  for (;;) {
    std::uint64_t index = 0;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(&index, 1, MPI_UINT64_T, leader_rank, task_tag, MPI_COMM_WORLD, &request);
    complete(request);
    if (index == no_more_tasks) return;
    const Payload result = tasks[index].run();
    MPI_Send(result.data(), message_length(result), MPI_DOUBLE, leader_rank, result_tag,
             MPI_COMM_WORLD);
  }
}

class MpiExecutor final : public Executor {
 public:
  MpiExecutor(int rank, int ranks, std::function<void()> end_job)
      : rank_(rank), ranks_(ranks), end_job_(std::move(end_job)) {}

  std::vector<Payload> run(std::span<const Task> tasks, const TaskListener& listener) override {
    Dispatcher dispatcher(tasks, listener, ranks_);
    std::vector<Payload> results(tasks.size());
    try {
      require_same_work(tasks);
      if (is_leader()) {
        results = dispatcher.run();
      } else {
        serve(tasks);
      }
    } catch (...) {
      end_job_();
      throw;
    }
    for (Payload& result : results) result = from_leader(std::move(result));
    return results;
  }

  Payload from_leader(Payload payload) override {
    int length = message_length(payload);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibcast(&length, 1, MPI_INT, leader_rank, MPI_COMM_WORLD, &request);
    complete(request);
    payload.resize(length);
    MPI_Bcast(payload.data(), length, MPI_DOUBLE, leader_rank, MPI_COMM_WORLD);
    return payload;
  }

  bool is_leader() const override { return rank_ == leader_rank; }
  unsigned workers() const override { return ranks_; }

 private:
  void require_same_work(std::span<const Task> tasks) {
    const Payload count{static_cast<double>(tasks.size())};
    if (from_leader(count) != count) {
      throw std::runtime_error("the MPI ranks were given different work");
    }
  }

  int rank_;
  int ranks_;
  std::function<void()> end_job_;
};

}  // namespace

std::unique_ptr<Executor> make_mpi_executor(const MpiJob& job, std::function<void()> end_job) {
  return std::make_unique<MpiExecutor>(job.ranks().rank(), job.ranks().size(), std::move(end_job));
}

}  // namespace phistep::studies
