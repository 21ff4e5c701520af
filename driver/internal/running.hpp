#pragma once

// Sweeps and convergence studies: many independent runs, with their files.

#include <phistep/driver/internal/findings_text.hpp>
#include <phistep/driver/internal/planning.hpp>
#include <phistep/studies/convergence/results.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace phistep::driver {

/// Where the work runs, and who hears of it. Any function but the first may be empty.
struct Host {
  /// Only their leader writes files and gets results.
  detail::Ranks ranks{};
  std::function<std::unique_ptr<studies::Executor>(unsigned jobs)> make_executor =
      studies::make_thread_executor;
  /// As in the public Request. Work that is interrupted throws studies::Interrupted.
  std::function<bool()> interrupted{};
  std::function<void(double)> progress{};
  /// Called on the leader once all input is accepted, with a phrase such as "4 at a time".
  std::function<void(const std::string& pace)> starting{};
};

studies::EnsembleReport run_sweep(const studies::Ensemble& ensemble, const TypedRequest& request,
                                  const Host& host, const studies::MemberListener& finished = {});

/// The warnings of the members, as by problem_warnings(), and then each failure under its label.
std::vector<std::string> member_warnings(const studies::Ensemble& ensemble,
                                         const studies::EnsembleReport& report);

/// The warnings of the study's problems, each once. One that not all have tells which have it.
std::vector<std::string> problem_warnings(const studies::Study& study);

struct StudyReport {
  std::vector<studies::Findings> findings;
  studies::Table table;
  std::vector<Remark> remarks;
};

/// Returns nothing on all ranks but the leader.
std::optional<StudyReport> run_converge(const studies::Study& study, const TypedRequest& request,
                                        const Host& host);

}  // namespace phistep::driver
