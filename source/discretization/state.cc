#include <embrittle/base/errors.h>
#include <embrittle/discretization/state.h>

#include "base/compatibility.h"
#include "cell_transfer.h"

#include <cstring>

namespace Embrittle {
using namespace dealii;

namespace {
void claim_name(std::map<std::string, SourcePlace> &places, const std::string &name,
                const SourcePlace &caller) {
  if (const auto [first, is_new] = places.emplace(name, caller); !is_new)
    throw InputError("The state has two entries named '" + name + "', from " +
                     first->second.describe() + ", and from " + caller.describe() +
                     ". A checkpoint could not tell them apart. Rename one.");
}
} // namespace

template <int dim>
State<dim>::State(Discretization<dim> &discretization) : discretization(discretization) {}

template <int dim>
std::size_t State<dim>::size_of(const Field &field) const {
  if (field.kind == Kind::nodal)
    return discretization.nodes().n_local * field.n_components;
  return is_at_points(field.kind) ? discretization.n_points() : discretization.n_cell_nodes();
}

template <int dim>
void State<dim>::add(const std::string &name, const Kind kind, std::vector<double> &values,
                     const unsigned int n_components, const SourcePlace caller) {
  if (name.find(';') != name.npos)
    throw InputError("The name '" + name +
                     "' has a ';', which a checkpoint cannot hold. Rename it.");
  if (kind != Kind::nodal && n_components != 1)
    throw std::logic_error("Add each component of '" + name + "' as a field of its own.");
  for (unsigned int c = 0; c < n_components; ++c) {
    component_names.push_back(n_components == 1 || name.empty() ? name
                                                                : name + " " + std::to_string(c));
    unfinished_names.push_back(component_names.back());
    if (!name.empty())
      claim_name(component_places, component_names.back(), caller);
  }
  if (n_components > 1 && !name.empty())
    claim_name(component_places, name, caller);
  fields.push_back({kind, &values, n_components});
  values.assign(size_of(fields.back()), 0);
  record_layout.insert(record_layout.end(), n_components, kind);
}

template <int dim>
void State<dim>::add(const std::string &name, double &number, const SourcePlace caller) {
  if (const auto [entry, is_new] = numbers.emplace(name, &number);
      is_new || entry->second != &number)
    claim_name(number_places, name, caller);
}

template <int dim>
std::string State<dim>::place_of_number(const std::string &name) const {
  return number_places.count(name) > 0 ? number_places.at(name).describe() : "";
}

template <int dim>
template <typename Visit>
void State<dim>::visit_record(const std::size_t cell, const Visit &visit) const {
  const unsigned int n = discretization.per_cell;
  const unsigned int *nodes = discretization.nodes().of_cell(cell);
  std::size_t position = 0;
  for (const Field &field : fields)
    for (unsigned int c = 0; c < field.n_components; ++c)
      for (unsigned int k = 0; k < n; ++k) {
        const std::size_t index = field.kind == Kind::nodal  ? nodes[k] * field.n_components + c
                                  : is_at_points(field.kind) ? discretization.point_index(cell, k)
                                                             : cell * n + k;
        visit((*field.values)[index], position++);
      }
}

template <int dim>
void State<dim>::add_iterate(const Kind kind, std::vector<double> &values,
                             const unsigned int n_components) {
  add("", kind, values, n_components);
}

template <int dim>
void State<dim>::name_iterate(const std::string &name, const std::vector<double> &values) {
  std::size_t part = 0;
  for (const Field &field : fields)
    for (unsigned int c = 0; c < field.n_components; ++c, ++part)
      if (field.values == &values) {
        unfinished_names[part] =
            "unfinished " + name + (field.n_components > 1 ? " " + std::to_string(c) : "");
        claim_name(component_places, unfinished_names[part], {});
      }
}

template <int dim>
bool State<dim>::is_unfinished(const std::string &component) const {
  return std::count(unfinished_names.begin(), unfinished_names.end(), component) >
         std::count(component_names.begin(), component_names.end(), component);
}

template <int dim>
void State<dim>::visit_numbers(const NumberVisitor &visit) {
  for (const auto &[name, number] : numbers)
    visit(name, *number);
}

template <int dim>
std::vector<std::string> State<dim>::stored_components() const {
  std::vector<std::string> names;
  const auto &all = stores_unfinished ? unfinished_names : component_names;
  std::remove_copy(all.begin(), all.end(), std::back_inserter(names), "");
  return names;
}

template <int dim>
std::vector<double> State<dim>::stored_values(const std::size_t cell) const {
  const auto &all = stores_unfinished ? unfinished_names : component_names;
  std::vector<double> values;
  visit_record(cell, [&](const double value, const std::size_t at) {
    if (!all[at / discretization.per_cell].empty())
      values.push_back(value);
  });
  return values;
}

template <int dim>
void State<dim>::restore(const std::vector<std::string> &components,
                         const std::function<const double *(std::size_t)> &values_on) {
  const std::size_t n = discretization.per_cell;
  std::vector<double> records = pack();
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const double *values = values_on(c);
    for (const std::string &name : components) {
      const std::size_t part = std::find(unfinished_names.begin(), unfinished_names.end(), name) -
                               unfinished_names.begin();
      std::copy_n(
          values, n,
          &records[discretization.cells[c]->active_cell_index() * record_size() + part * n]);
      values += n;
    }
  }
  unpack(records);
}

template <int dim>
std::vector<double> State<dim>::pack() const {
  for ([[maybe_unused]] const Field &field : fields)
    AssertDimension(field.values->size(), size_of(field));
  std::vector<double> records(discretization.specimen.mesh.n_active_cells() * record_size());
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    double *record = records.data() + discretization.cells[c]->active_cell_index() * record_size();
    visit_record(c, [&](const double value, const std::size_t at) { record[at] = value; });
  }
  return records;
}

template <int dim>
void State<dim>::unpack(const std::vector<double> &records) {
  for (const Field &field : fields)
    field.values->assign(size_of(field), 0);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const double *record =
        records.data() + discretization.cells[c]->active_cell_index() * record_size();
    visit_record(c, [&](double &value, const std::size_t at) { value = record[at]; });
  }
  for (const Field &field : fields)
    if (field.kind == Kind::nodal)
      discretization.nodes().complete(*field.values, field.n_components);
    else if (is_at_points(field.kind))
      discretization.fill_last_batch(*field.values);
}

template <int dim>
void State<dim>::move_records(parallel::distributed::Triangulation<dim> &mesh,
                              std::vector<double> &records) const {
  using Cell = typename Triangulation<dim>::cell_iterator;
  using Status = Compatibility::CellStatus<dim>;
  const auto &transfer = CellTransfer<dim>::of_degree(discretization.degree);
  const std::size_t n = discretization.per_cell;
  const bool is_axisymmetric = discretization.specimen.kinematics == Kinematics::axisymmetric;
  const std::size_t n_bytes = record_size() * sizeof(double);
  const auto record_of = [&](const Cell &cell) {
    return records.data() + cell->active_cell_index() * record_size();
  };
  std::vector<double> parent(record_size());

  const auto send = [&](const Cell &cell, const Status status) {
    const bool is_merged = status == Compatibility::cell_is_coarsened<dim>;
    for (std::size_t part = 0; is_merged && part < record_layout.size(); ++part) {
      std::array<const double *, CellTransfer<dim>::n_children> children{};
      for (unsigned int child = 0; child < children.size(); ++child)
        children[child] = record_of(cell->child(child)) + part * n;
      transfer.coarsen(record_layout[part], {cell, is_axisymmetric}, children, &parent[part * n]);
    }
    std::vector<char> bytes(n_bytes);
    std::memcpy(bytes.data(), is_merged ? parent.data() : record_of(cell), n_bytes);
    return bytes;
  };
  const auto receive = [&](const Cell &cell, const Status status,
                           const boost::iterator_range<std::vector<char>::const_iterator> &bytes) {
    const bool is_split = status == Compatibility::cell_is_refined<dim>;
    std::memcpy(is_split ? parent.data() : record_of(cell), &bytes.front(), n_bytes);
    for (unsigned int child = 0; is_split && child < cell->n_children(); ++child)
      for (std::size_t part = 0; part < record_layout.size(); ++part)
        transfer.refine(record_layout[part], {cell, is_axisymmetric}, child, &parent[part * n],
                        record_of(cell->child(child)) + part * n);
  };

  const unsigned int handle = mesh.register_data_attach(send, false);
  mesh.execute_coarsening_and_refinement();
  records.resize(mesh.n_active_cells() * record_size());
  mesh.notify_ready_to_unpack(handle, receive);
}

template <int dim>
bool State<dim>::change_mesh(parallel::distributed::Triangulation<dim> &mesh,
                             const std::function<bool()> &set_flags) {
  if (!set_flags())
    return false;
  std::map<const Field *, double> totals;
  for (const Field &field : fields)
    if (field.kind == Kind::conserved)
      totals[&field] = discretization.integral_by_cell(*field.values);

  std::vector<double> records = pack();
  do
    move_records(mesh, records);
  while (set_flags());
  discretization.rebuild();
  unpack(records);

  // The transfer conserves on straight-sided cells. This restores the little that a curved cell
  // gains or loses as it follows its boundary more closely.
  for (const Field &field : fields) {
    if (field.kind != Kind::conserved)
      continue;
    CellNodeVector &values = *field.values, magnitudes(values.size());
    std::transform(values.begin(), values.end(), magnitudes.begin(),
                   [](const double value) { return std::abs(value); });
    const double amount = discretization.integral_by_cell(magnitudes);
    const double lost = totals[&field] - discretization.integral_by_cell(values);
    if (amount < 1e-200)
      continue;
    largest_rescaling = std::max(largest_rescaling, std::abs(lost) / amount);
    if (std::abs(lost) > rescaling_limit * amount)
      throw RunError(
          "A change of mesh altered the amount of hydrogen, or of another conserved field, by " +
          format_number(100 * lost / amount, 2) +
          "%. Make the first mesh finer where its boundary is curved, as by Mesh "
          "refinement/Initial refinement.");
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += magnitudes[i] * (lost / amount);
  }
  return true;
}

template class State<2>;
template class State<3>;
} // namespace Embrittle
