#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "railopt/crew/detail/duty_resources.hpp"
#include "railopt/labeling/shortest_path.hpp"

namespace railopt::crew::detail {

inline constexpr seconds band_width = std::chrono::minutes{30};

/// How closely one round of pricing looks.
struct search_depth {
  std::uint64_t stride = 1;  ///< only one band in so many is searched
  std::int32_t levels = 0;   ///< of working time
  std::size_t labels = 0;    ///< at each vertex
  double ambition = 0;       ///< the share of its band's bound that a duty must gain
};

/// A few bands in each round and fresh duals in between converge sooner than all the bands each time.
[[nodiscard]] inline search_depth depth_for(pricing_effort effort, duty_kind kind) {
  const bool by_day = kind == duty_kind::day;
  if (effort == pricing_effort::exact) return {.labels = 8};
  if (effort == pricing_effort::thorough) return {.stride = by_day ? 2U : 5U, .levels = 128, .labels = 3};
  return {.stride = by_day ? 5U : 12U, .levels = 64, .labels = 2, .ambition = 0.2};
}

/// Finds legal duties of negative reduced cost, by labeling on each family's network.
template <duty_rule... Extra>
class duty_pricer {
 public:
  using payload_type = duty_sketch;

  /// With `each_slot` every base duty is priced on its own, as in the paper.
  duty_pricer(const schedule_model& model, schedule_rules<Extra...> rules, bool each_slot = false,
              rule_mask skipped = 0)
      : model_{&model}, rules_{std::move(rules)}, skipped_{skipped} {
    for (std::size_t number = 0; number < model.families().size(); ++number) {
      const duty_family& family = model.families()[number];
      const std::uint64_t slices = model.families().size() <= few_families ? 2 : 1;
      for (std::uint64_t slice = 0; slice < slices && (!each_slot || family.slots.empty()); ++slice) {
        parts_.push_back({number, family, slice, slices});
      }
      for (std::size_t at = 0; each_slot && at < family.slots.size(); ++at) {
        parts_.push_back({number, {family.depot, family.kind, {family.slots[at]}}});
      }
    }
  }

  [[nodiscard]] std::size_t parts() const { return parts_.size(); }

  [[nodiscard]] pricing_result<duty_sketch> price(const pricing_request& request) {
    const part& own = parts_[request.part];
    const duty_family& family = own.family;
    const bool exact = request.effort == pricing_effort::exact;
    const duty_network& network = model_->network(own.network, exact);
    pricing_result<duty_sketch> result = limits_of(family);
    prices_.set(*model_, family, network, request.duals, exact);
    if (prices_.slots.empty() || !worth_a_search(network)) {
      if (exact) result.least_reduced_cost = 0;
      return result;
    }
    const duty_context context{&model_->given(), &model_->trips(), family.depot, family.kind};
    const resources model{rules_, network, prices_, bounds_, context, skipped_};
    const search_depth depth = depth_for(request.effort, family.kind);
    const seconds spread = model_->given().rules.spread.of(family.kind);
    const seconds most_work = std::min(model_->given().rules.work.of(family.kind), spread);
    // The bands shift after each turn through them, so that no duty always signs on at the wrong end of one.
    const std::uint64_t turn = request.round + own.network;
    const seconds origin{random_source{turn / depth.stride}.between(0, band_width.count()) -
                         50 * rail::one_day.count()};
    random_source random{turn * own.slices + own.slice};
    uses_.assign(model_->trips().size(), 0);
    double least = -least_gain;
    bool proved = exact && model_->complete();
    for (auto [first, end] = out_edges(0U, network.graph); first != end;) {
      if (request.interrupted()) return result;
      const auto number = (network.steps_of(network.graph[*first]).front().start - origin) / band_width + 1;
      const sign_on_band band = next_band(network, first, end, origin + number * band_width, spread);
      if ((turn + number) % (depth.stride * own.slices) != depth.stride * own.slice) continue;
      const work_scale scale = exact ? work_scale{most_work} : work_scale{most_work, depth.levels, random};
      if (!bounds_.compute(network, band, prices_, context, scale)) continue;
      proved = search_band(model, band, request, depth, least, result.columns) && proved;
    }
    if (proved) result.least_reduced_cost = least;
    return result;
  }

 private:
  using resources = duty_resources<Extra...>;

  static constexpr double least_gain = 1e-8;
  static constexpr std::size_t few_families = 4;  ///< too few to keep the threads evenly busy
  static constexpr std::size_t mean_sharers = 3;
  static constexpr std::size_t most_labels = 4'000'000;

  struct part {
    std::size_t network = 0;
    duty_family family;
    std::uint64_t slice = 0;  ///< which of the family's bands
    std::uint64_t slices = 1;
  };

  [[nodiscard]] pricing_result<duty_sketch> limits_of(const duty_family& family) const {
    const problem& given = model_->given();
    std::size_t most = given.base ? family.slots.size() : model_->task_rows();
    if (const std::optional<int> days = given.depots[family.depot].max_days) {
      most = std::min(most, static_cast<std::size_t>(*days / work_days(family.kind)));
    }
    return {.most_columns = static_cast<double>(most),
            .least_cost = given.workload ? std::nullopt : std::optional<double>{work_days(family.kind)}};
  }

  /// Late in a dive, most families have too little left to gain.
  [[nodiscard]] bool worth_a_search(const duty_network& network) const {
    const int days = 2;
    double least = prices_.signing_on;
    for (const trip_id piece : network.trips) least += days * std::min(prices_.tolls[toll::work(piece)], 0.0);
    return least < 0;
  }

  /// Lowers `least` to the least reduced cost found. True if it is proved that none is lower.
  bool search_band(resources model, const sign_on_band& band, const pricing_request& request, const search_depth& depth,
                   double& least, std::vector<column<duty_sketch>>& columns) {
    labeling_options options{.selection = path_selection::diverse,
                             .cost_limit = -least_gain,
                             .labels_per_vertex = depth.labels,
                             .label_limit = most_labels,
                             .keep_going = [&](std::size_t) { return !request.interrupted(); }};
    model.window = &band.graph;
    const auto run = [&] {
      model.cost_limit = options.cost_limit;
      search_.run(band.graph, 0, band.graph.last_vertex(), model, options, {.cost = prices_.signing_on});
      collect(model, columns);
      if (search_.size() > 0) least = std::min(least, search_.state(0).cost);
      return search_.exact();
    };
    options.cost_limit = std::min(-least_gain, depth.ambition * (prices_.signing_on + bounds_.at(0, {})));
    if (run()) return true;
    if (request.effort != pricing_effort::exact) return false;
    options.selection = path_selection::cheapest;
    options.cost_limit = least;
    options.labels_per_vertex = no_label_limit;
    return run();
  }

  /// The cheapest paths, but few that share a trip: the master gains little from near copies.
  void collect(const resources& model, std::vector<column<duty_sketch>>& columns) {
    const duty_network& network = model.network;
    for (std::size_t number = 0; number < search_.size(); ++number) {
      search_.edges(number, path_);
      worked_.clear();
      for (const duty_edge edge : path_) {
        if (const trip_id piece = toll::worked(network.graph[edge].toll); piece.valid()) worked_.push_back(piece);
      }
      std::size_t shared = 0;
      for (const trip_id piece : worked_) shared += uses_[piece.index()];
      if (number > 0 && shared > mean_sharers * worked_.size()) continue;
      for (const trip_id piece : worked_) ++uses_[piece.index()];
      columns.push_back(column_of_path(model, search_.state(number)));
    }
  }

  [[nodiscard]] column<duty_sketch> column_of_path(const resources& model, const typename resources::state& end) const {
    const problem& given = model_->given();
    const duty_context& context = model.context;
    column<duty_sketch> found{.cost = duty_cost(given, context.kind, end.worked()),
                              .payload = {.depot = context.depot, .steps = model.network.outline(path_)}};
    const auto deadheads =
        std::ranges::count_if(path_, [&](duty_edge edge) { return model.network.graph[edge].toll != toll::none; });
    found.cost += given.rules.deadhead_cost * static_cast<double>(deadheads);
    found.entries.reserve(worked_.size() + 3);
    const auto enter = [&](std::size_t row, int value) { found.entries.emplace_back(row, value); };
    for (const trip_id piece : worked_) enter(model_->task_row(piece, given.depots[context.depot].role), 1);
    enter(model_->days_row(), work_days(context.kind));
    if (given.depots[context.depot].max_days) enter(model_->depot_row(context.depot), work_days(context.kind));
    if (given.base) {
      found.payload.slot = prices_.cheapest_slot(end.sign_on(), found.payload.steps.back().end)->slot;
      enter(model_->slot_row(*found.payload.slot), 1);
    }
    return found;
  }

  const schedule_model* model_;
  schedule_rules<Extra...> rules_;
  rule_mask skipped_;
  std::vector<part> parts_;

  duty_prices prices_;
  duty_bounds bounds_;
  path_search<duty_window, resources> search_;
  std::vector<duty_edge> path_;
  std::vector<trip_id> worked_;
  std::vector<std::uint32_t> uses_;
};

}  // namespace railopt::crew::detail
