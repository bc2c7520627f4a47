#pragma once

#include "railopt/crew/detail/schedule_model.hpp"

namespace crew_tests {

/// The rows and networks of all the depots together. The index must outlive it.
inline railopt::crew::detail::schedule_model whole_model(const railopt::crew::detail::trip_index& index,
                                                         double busy = 0) {
  return {index.given(), index.trips(), railopt::crew::detail::whole_group(index), busy, false};
}

}  // namespace crew_tests
