#pragma once

#include <phistep/support/ranks.hpp>

#include <functional>

namespace phistep::test {

/// Runs `body` as each of `count` ranks, on threads, so that it needs no MPI and the sanitizers see
/// all of it. Catch's assertions must stay outside. A failure must strike all ranks, and is
/// rethrown.
void on_ranks(int count, const std::function<void(const detail::Ranks&)>& body);

}  // namespace phistep::test
