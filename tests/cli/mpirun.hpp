#pragma once

#include <phistep/tests/cli/process.hpp>

#include <unistd.h>

#ifdef PHISTEP_MPIEXEC
namespace phistep::test {

/// Keeps Open MPI to this machine: shared memory between the ranks, loopback for the launcher.
/// Waiting ranks yield, as other tests share the cores.
inline std::string mpirun_line(const std::string& arguments) {
  const std::string as_root =
      ::geteuid() == 0 ? "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 " : "";
  return as_root +
         "OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo "
         "OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_ras=^slurm OMPI_MCA_rmaps_base_oversubscribe=1 "
         "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe exec '" PHISTEP_MPIEXEC "' " +
         arguments;
}

inline Ending mpirun(const Scratch& folder, const std::string& arguments) {
  return shell(folder, mpirun_line(arguments));
}

/// Starts a rank for each line of `sh`. The mpirun of Open MPI 5.0.7 crashes on its own way to say
/// so, `-n 1 a : -n 1 b`.
inline Ending mpirun_each(const Scratch& folder, const std::vector<std::string>& lines) {
  std::string cases;
  for (std::size_t rank = 0; rank < lines.size(); ++rank) {
    cases += std::to_string(rank) + ") " + lines[rank] + ";; ";
  }
  return mpirun(folder, "-n " + std::to_string(lines.size()) +
                            " sh -c 'case $OMPI_COMM_WORLD_RANK in " + cases + "esac'");
}

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace phistep::test
#endif
