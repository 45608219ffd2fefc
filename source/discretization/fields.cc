#include <embrittle/base/errors.h>
#include <embrittle/discretization/fields.h>

namespace Embrittle {

template <int dim>
Field<dim>::Field(const Discretization<dim> &discretization, std::string name, const Layout layout,
                  Source source, const unsigned int n_components, const SourcePlace origin)
    : discretization(discretization), name(std::move(name)), layout(layout),
      n_components(n_components), origin(origin), source(std::move(source)) {}

template <int dim>
std::vector<double> Field<dim>::values() const {
  std::vector<double> result = source();
  const std::size_t size = layout == Layout::uniform ? 1
                           : layout == Layout::nodes ? discretization.nodes().n_local * n_components
                           : layout == Layout::points ? discretization.n_points()
                                                      : discretization.n_cell_nodes();
  if (result.size() != size)
    throw std::logic_error("The field '" + name + "', from " + origin.describe() + ", has " +
                           std::to_string(result.size()) + " values, and its layout needs " +
                           std::to_string(size) + ". Check the layout, and add the vector to the " +
                           "State or size it in setup().");
  return result;
}

template <int dim>
PointVector Field<dim>::at_points(const unsigned int component) const {
  AssertIndexRange(component, n_components);
  std::vector<double> own = values();
  if (layout == Layout::points)
    return own;
  PointVector result;
  if (layout == Layout::uniform)
    result.assign(discretization.n_points(), own[0]);
  else if (layout == Layout::nodes)
    discretization.evaluate(own, n_components, component, &result, nullptr);
  else
    discretization.evaluate_by_cell(own, result);
  return result;
}

template <int dim>
CellNodeVector Field<dim>::at_cell_nodes(const unsigned int component) const {
  return layout == Layout::cell_nodes ? values() : discretization.by_cell(at_nodes(component));
}

template <int dim>
NodalVector Field<dim>::at_nodes(const unsigned int component) const {
  AssertIndexRange(component, n_components);
  const std::vector<double> own = values();
  if (layout == Layout::points)
    return discretization.recover_at_nodes(own);
  if (layout == Layout::cell_nodes)
    return discretization.average_at_nodes(own);
  NodalVector result(discretization.nodes().n_local);
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = own[layout == Layout::uniform ? 0 : i * n_components + component];
  return result;
}

template <int dim>
Field<dim> &Fields<dim>::add(Field<dim> field) {
  if (has(field.name))
    throw InputError("Two fields are named '" + field.name + "', from " +
                     (*this)[field.name].origin.describe() + ", and from " +
                     field.origin.describe() + ". Rename one.");
  if (field.n_components != 1 && (field.layout != Layout::nodes || field.n_components != dim))
    throw std::logic_error("Offer each component of '" + field.name + "' as a field of its own.");
  return fields.emplace_back(std::move(field));
}

template <int dim>
Field<dim> &Fields<dim>::offer(const std::string &name, const Layout layout,
                               const std::vector<double> &values, const unsigned int n_components,
                               const SourcePlace caller) {
  return add({discretization, name, layout, [&values] { return values; }, n_components, caller});
}

template <int dim>
Field<dim> &Fields<dim>::offer_computed(const std::string &name, const Layout layout,
                                        typename Field<dim>::Source source,
                                        const SourcePlace caller) {
  return add({discretization, name, layout, std::move(source), 1, caller});
}

template <int dim>
bool Fields<dim>::has(const std::string &name) const {
  return std::any_of(fields.begin(), fields.end(),
                     [&](const Field<dim> &field) { return field.name == name; });
}

template <int dim>
Field<dim> &Fields<dim>::operator[](const std::string &name) {
  for (Field<dim> &field : fields)
    if (field.name == name)
      return field;
  std::vector<std::string> names;
  for (const Field<dim> &field : fields)
    names.push_back(field.name);
  throw InputError("This case has no field '" + name + "'." + suggest(name, names));
}

template class Field<2>;
template class Field<3>;
template class Fields<2>;
template class Fields<3>;
} // namespace Embrittle
