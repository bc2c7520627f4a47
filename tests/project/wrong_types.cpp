// A user's types and calls. With WRONG_TYPES each type lacks one thing, and each marked call must be refused with a
// message that names the concept in its comment.
#include <optional>
#include <tuple>

#include "railopt/anneal/anneal.hpp"
#include "railopt/colgen/column_generation.hpp"
#include "railopt/labeling/shortest_path.hpp"
#include "railopt/pert/network.hpp"
#include "railopt/time_expanded/builder.hpp"

namespace user {

#ifdef WRONG_TYPES
constexpr bool right = false;
#else
constexpr bool right = true;
#endif

struct nonsense {};

template <bool Right>
struct budget {
  struct state {
    double cost;
  };
  [[nodiscard]] std::optional<state> extend(state so_far, int road) const;
  [[nodiscard]] bool dominates(state a, state b) const
    requires Right;
};

template <bool Right>
struct tour {
  [[nodiscard]] double cost() const;
  [[nodiscard]] int snapshot() const;
  void commit();
  void undo()
    requires Right;
};

template <bool Right>
struct swap {
  static constexpr std::string_view name = "swap";
  template <class State>
  std::conditional_t<Right, bool, void> apply(State& state, railopt::random_source& random);
};

template <bool Right>
struct pricer {
  using payload_type = int;
  std::conditional_t<Right, railopt::pricing_result<int>, int> price(const railopt::pricing_request& request);
};

template <bool Right>
struct master {
  std::conditional_t<Right, railopt::lp_status, bool> solve(const railopt::linear_program& program,
                                                            railopt::lp_solution& solution, railopt::wall_time limit);
};

struct fare {
  using event = railopt::timed_place<int>;
  std::conditional_t<right, int, nonsense> operator()(event from, event to) const;
};

using instant = std::conditional_t<right, int, nonsense>;
using roads = railopt::time_expanded_graph<int, int>;
template <bool Right>
using moves = std::tuple<railopt::staged<swap<Right>>>;
extern railopt::time_expanded_builder<int, int> builder;
extern const roads graph;

// clang-format off
using timeline = railopt::time_expanded_builder<instant, int>;                      // time_value
using arcs = decltype(builder.add_waiting_arcs({}, fare{}));                        // arc_rule
using path = decltype(railopt::shortest_path(graph, 0, 1, budget<right>{}));        // resource_model_for
using priced = railopt::column_generation<pricer<right>, master<true>>;             // column_pricer
using solved = railopt::column_generation<pricer<true>, master<right>>;             // master_policy
using project = railopt::pert_network<instant>;                                     // pert_time
using annealed = decltype(railopt::anneal(tour<right>{}, moves<true>{}));           // anneal_state
using moved = decltype(railopt::anneal(tour<true>{}, moves<right>{}));              // anneal_move
// clang-format on

}  // namespace user
