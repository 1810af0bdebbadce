#include "basis.h"

#include <stdlib.h>

#include "support.h"

/* The atoms that enrich one corner, and the first unknown of each. */
struct corner {
    struct set atoms;
    int *first;
};

static void insert_atoms_near(const struct cell *cell, int kind, const double u[3], double reach,
                              struct set *atoms)
{
    struct site sites[MAX_SITES];
    int count = cell_sites_near(cell, kind, u, reach, sites);
    for (int s = 0; s < count; s++) set_insert(atoms, sites[s].atom);
}

static int orbitals_of(const struct cell *cell, int atom)
{
    return species_orbital_count(cell_atom(cell, atom)->species);
}

/* Returns the number of unknowns. */
static int number_enrichments(const struct mesh *mesh, double radius, struct corner *corners)
{
    const struct cell *cell = mesh->cell;
    int *next = allocate(cell->atoms + 1, sizeof *next);
    for (int c = 0; c < mesh->elements; c++) {
        struct set *atoms = &corners[c].atoms;
        double u[3];
        mesh_position(mesh, c, 0, u);
        for (int kind = 0; kind < BASIS_ATOMS; kind++)
            insert_atoms_near(cell, kind, u, radius, atoms);
        for (int i = 0; i < atoms->count; i++)
            next[atoms->index[i] + 1] += orbitals_of(cell, atoms->index[i]);
    }
    next[0] = NODES_PER_CORNER * mesh->elements;
    for (int atom = 0; atom < cell->atoms; atom++) next[atom + 1] += next[atom];
    for (int c = 0; c < mesh->elements; c++) {
        const struct set *atoms = &corners[c].atoms;
        corners[c].first = allocate(atoms->count, sizeof *corners[c].first);
        for (int i = 0; i < atoms->count; i++) {
            corners[c].first[i] = next[atoms->index[i]];
            next[atoms->index[i]] += orbitals_of(cell, atoms->index[i]);
        }
    }
    int n = next[cell->atoms];
    free(next);
    return n;
}

static void add_function(struct basis *basis, int e, int unknown, struct function function)
{
    struct set *unknowns = &basis->unknowns[e];
    struct element *element = &basis->element[e];
    int place = set_find(unknowns, unknown);
    set_insert(unknowns, unknown);
    element->function = reallocate(element->function, unknowns->count, sizeof function);
    for (int i = unknowns->count - 1; i > place; i--)
        element->function[i] = element->function[i - 1];
    element->function[place] = function;
}

static void list_functions(struct basis *basis, int e, const struct corner *corners)
{
    struct element *element = &basis->element[e];
    int number[CORNERS], image[3];
    for (int c = 0; c < CORNERS; c++) {
        number[c] = mesh_corner(basis->mesh, e, c, image);
        const struct set *atoms = &corners[number[c]].atoms;
        for (int i = 0; i < atoms->count; i++) set_insert(&element->enriching, atoms->index[i]);
    }
    for (int shape = 0; shape < CUBIC_SHAPES; shape++) {
        struct node node = brick_node(shape);
        int unknown = NODES_PER_CORNER * number[node.corner] + node.slot;
        add_function(basis, e, unknown, (struct function){shape, -1});
    }
    for (int i = 0; i < element->enriching.count; i++) {
        int atom = element->enriching.index[i], orbitals = orbitals_of(basis->mesh->cell, atom);
        for (int c = 0; c < CORNERS; c++) {
            const struct corner *corner = &corners[number[c]];
            int place = set_find(&corner->atoms, atom);
            if (place == corner->atoms.count || corner->atoms.index[place] != atom) continue;
            for (int o = 0; o < orbitals; o++)
                add_function(basis, e, corner->first[place] + o,
                             (struct function){CUBIC_SHAPES + c, element->orbitals + o});
        }
        element->orbitals += orbitals;
    }
}

static void list_projectors(struct basis *basis, int e)
{
    const struct mesh *mesh = basis->mesh;
    struct set *atoms = &basis->element[e].projecting;
    double centre[3];
    mesh_position(mesh, e, 0.5, centre);
    for (int kind = 0; kind < BASIS_ATOMS; kind++) {
        double reach = species_projector_reach(mesh->cell->kind[kind].species);
        insert_atoms_near(mesh->cell, kind, centre, reach + mesh->radius, atoms);
    }
    for (int i = 0; i < atoms->count; i++) {
        const int *first = &basis->first_projector[atoms->index[i]];
        for (int p = first[0]; p < first[1]; p++) set_insert(&basis->projectors[e], p);
    }
}

void basis_init(struct basis *basis, const struct mesh *mesh, double radius)
{
    const struct cell *cell = mesh->cell;
    int elements = mesh->elements;
    *basis = (struct basis){
        .mesh = mesh,
        .first_projector = allocate(cell->atoms + 1, sizeof(int)),
        .element = allocate(elements, sizeof(struct element)),
        .unknowns = allocate(elements, sizeof(struct set)),
        .projectors = allocate(elements, sizeof(struct set)),
    };
    for (int atom = 0; atom < cell->atoms; atom++) {
        basis->rank += species_projector_count(cell_atom(cell, atom)->species);
        basis->first_projector[atom + 1] = basis->rank;
    }
    struct corner *corners = allocate(elements, sizeof *corners);
    basis->n = number_enrichments(mesh, radius, corners);
    for (int e = 0; e < elements; e++) {
        list_functions(basis, e, corners);
        list_projectors(basis, e);
    }
    for (int c = 0; c < elements; c++) {
        free(corners[c].atoms.index);
        free(corners[c].first);
    }
    free(corners);

    basis->square = (struct pattern){.rows = basis->n, .columns = basis->n, .lower = true};
    basis->tall = (struct pattern){.rows = basis->n, .columns = basis->rank};
    pattern_build(&basis->square, elements, basis->unknowns, basis->unknowns);
    pattern_build(&basis->tall, elements, basis->unknowns, basis->projectors);
}

void basis_free(struct basis *basis)
{
    for (int e = 0; e < basis->mesh->elements; e++) {
        free(basis->element[e].enriching.index);
        free(basis->element[e].projecting.index);
        free(basis->element[e].function);
        free(basis->unknowns[e].index);
        free(basis->projectors[e].index);
    }
    free(basis->first_projector);
    free(basis->element);
    free(basis->unknowns);
    free(basis->projectors);
    pattern_free(&basis->square);
    pattern_free(&basis->tall);
}
