#pragma once

#include <boost/heap/d_ary_heap.hpp>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "railopt/labeling/detail/label_store.hpp"

namespace railopt::detail {

/// Searches a graph with cycles, the most promising label first. A label that a later one dominates stays: it has been
/// extended by then, and its descendants are dominated in their turn.
template <searchable_graph Graph, resource_model_for<Graph> Model>
class best_first {
 public:
  using store_type = label_store<Graph, Model>;
  using state_type = typename Model::state;

  void run(const Graph& graph, vertex_of<Graph> from, vertex_of<Graph> to, const Model& model, const state_type& start,
           const labeling_options& options, store_type& store) {
    for (const std::size_t vertex : touched_) {
      settled_[vertex].labels.clear();
      settled_[vertex].states.clear();
    }
    touched_.clear();
    if (settled_.size() < num_vertices(graph)) settled_.resize(num_vertices(graph));
    queue_.clear();
    queue_.push({store_type::estimate(model, start, from), store.keep({start}), from});
    if (from == to && store.wanted(start)) store.arrive(0);

    while (!queue_.empty() && !store.hopeless(queue_.top().estimate) && !store.must_stop()) {
      const queued next = queue_.top();
      queue_.pop();
      const state_type state = store.labels[next.label].state;
      const std::size_t index = index_of(graph, next.vertex);
      if (dominated(index, model, state, store)) continue;
      vertex_labels& here = settled_[index];
      if (here.labels.size() == options.labels_per_vertex) {
        store.exact = false;
        continue;
      }
      if (here.labels.empty()) touched_.push_back(index);
      here.labels.push_back(next.label);
      here.states.add(model, state);
      expand(graph, next, state, to, model, store);
    }
  }

 private:
  struct queued {
    double estimate;
    std::uint32_t label;
    vertex_of<Graph> vertex;

    // The heap's top is its greatest.
    friend bool operator<(const queued& a, const queued& b) {
      return a.estimate > b.estimate || (a.estimate == b.estimate && a.label > b.label);
    }
  };

  struct vertex_labels {
    std::vector<std::uint32_t> labels;
    front<Model> states;
  };

  [[nodiscard]] bool dominated(std::size_t vertex, const Model& model, const state_type& state,
                               const store_type& store) const {
    const vertex_labels& here = settled_[vertex];
    return here.states.dominates(
        model, state, store.dominators_needed(),
        [&](std::size_t position) -> const state_type& { return store.labels[here.labels[position]].state; });
  }

  void expand(const Graph& graph, const queued& parent, const state_type& state, vertex_of<Graph> to,
              const Model& model, store_type& store) {
    for (const edge_of<Graph> edge : boost::make_iterator_range(out_edges(parent.vertex, graph))) {
      const std::optional<state_type> longer = extend_along(graph, model, state, edge);
      if (!longer) continue;
      const vertex_of<Graph> head = target(edge, graph);
      const double estimate = store_type::estimate(model, *longer, head);
      if (store.hopeless(estimate) || dominated(index_of(graph, head), model, *longer, store)) continue;
      const std::uint32_t number = store.keep({*longer, parent.label, edge});
      if (head == to && store.wanted(*longer)) store.arrive(number);
      queue_.push({estimate, number, head});
    }
  }

  std::vector<vertex_labels> settled_;
  std::vector<std::size_t> touched_;
  boost::heap::d_ary_heap<queued, boost::heap::arity<4>> queue_;
};

}  // namespace railopt::detail
