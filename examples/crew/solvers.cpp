#include "solvers.hpp"

#include "railopt/colgen/lp/clp.hpp"
#include "railopt/crew/reschedule.hpp"
#include "railopt/crew/schedule.hpp"
#include "railopt/recovery/recover.hpp"

namespace railopt::cli {

crew::schedule_result schedule_crews(const crew::problem& given, const crew::schedule_options& options) {
  return crew::schedule<clp_master>(given, options);
}

recovery::result recover_service(const recovery::problem& given, const search_options& options) {
  return recovery::recover(given, options);
}

struct rescheduler::search : crew::rescheduler<clp_master> {
  using crew::rescheduler<clp_master>::rescheduler;
};

rescheduler::rescheduler(const crew::disruption& given) : search_{std::make_unique<search>(given)} {}
rescheduler::~rescheduler() = default;

crew::reschedule_result rescheduler::run(const crew::indicator_weights& weights,
                                         const crew::reschedule_options& options) {
  return search_->run(weights, options);
}

}  // namespace railopt::cli
