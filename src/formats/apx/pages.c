#include "formats/apx/pages.h"

#include <stdlib.h>

enum { LARGEST_EXPONENT = 15 };

static const char *const kind_names[] = { "Operator", "NOP", "Save", "Load", "Subroutine", "SubroutineCall" };

static int side_of(const apx_project *p, const xml *page, const char *name)
{
    const int exponent = apx_integer(p, page, name, 8);
    return exponent >= 0 && exponent <= LARGEST_EXPONENT ? 1 << exponent : 0;
}

static void read_node(apx_project *p, apx_pages *pages, const xml *element, apx_kind kind)
{
    zone *z = p->z;
    apx_node node = { kind,
                      element,
                      xml_word(z, element, "GUID"),
                      xml_word(z, element, "Name"),
                      (uint32_t)pages->pages.count - 1,
                      apx_integer(p, element, "x1", 0),
                      apx_integer(p, element, "y1", 0),
                      apx_integer(p, element, "x2", 0),
                      apx_integer(p, element, "y2", 0) };
    if (kind == APX_OPERATOR)
        node.filter = apx_find_filter(p, xml_word(z, element, "Filter"));
    if (pages->nodes.count >= z->limits.nodes)
        zone_fail_at(z, KILN_OVER_LIMIT, xml_place(element), "the project has more than the \"nodes\" limit of %llu",
                     (unsigned long long)z->limits.nodes);
    else if (ARRAY_PUSH(z, &pages->nodes, node) && *node.guid)
        apx_table_add(z, &pages->by_guid, node.guid, pages->nodes.count - 1);
}

static bool read_page(apx_project *p, apx_pages *pages, const xml *element)
{
    const apx_page page = { xml_word(p->z, element, "Name"), side_of(p, element, "xres"), side_of(p, element, "yres"),
                            apx_integer(p, element, "hdr", 0) != 0 };
    if (!ARRAY_PUSH(p->z, &pages->pages, page))
        return false;
    for (const xml *child = element->first_child; child && !apx_failed(p); child = child->next)
        for (size_t kind = 0; kind < COUNT_OF(kind_names); kind++)
            if (same_text(child->name, kind_names[kind]))
                read_node(p, pages, child, (apx_kind)kind);
    return !apx_failed(p);
}

static int compare_tiers(const apx_node *a, uint32_t page, int bottom)
{
    return a->page != page ? (a->page > page ? 1 : -1) : (a->bottom > bottom) - (a->bottom < bottom);
}

static int compare_nodes(const void *first, const void *second)
{
    const apx_node *a = *(const apx_node *const *)first, *b = *(const apx_node *const *)second;
    const int order = compare_tiers(a, b->page, b->bottom);
    return order ? order : a->left != b->left ? (a->left > b->left ? 1 : -1) : (a > b) - (a < b);
}

bool apx_read_pages(apx_project *p, apx_pages *pages)
{
    XML_FOR_EACH (element, p->root, "texturepage")
        if (!read_page(p, pages, element))
            return false;
    if (!(pages->tiers = ZONE_NEW(p->z, const apx_node *, pages->nodes.count)))
        return false;
    for (size_t i = 0; i < pages->nodes.count; i++)
        pages->tiers[i] = &pages->nodes.items[i];
    qsort(pages->tiers, pages->nodes.count, sizeof(const apx_node *), compare_nodes);
    return true;
}

const apx_node *apx_find_node(const apx_pages *pages, const char *guid, apx_kind kind)
{
    const size_t *index = apx_table_find(&pages->by_guid, guid);
    return index && pages->nodes.items[*index].kind == kind ? &pages->nodes.items[*index] : NULL;
}

static size_t start_of_tier_above(const apx_pages *pages, const apx_node *node)
{
    size_t low = 0, high = pages->nodes.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (compare_tiers(pages->tiers[middle], node->page, node->top) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const apx_node *apx_next_input(const apx_pages *pages, const apx_node *node, size_t *cursor)
{
    if (*cursor == 0)
        *cursor = start_of_tier_above(pages, node);
    while (*cursor < pages->nodes.count) {
        const apx_node *above = pages->tiers[*cursor];
        if (compare_tiers(above, node->page, node->top) != 0 || above->left >= node->right)
            break;
        ++*cursor;
        if (above->kind != APX_SUBROUTINE && node->left < above->right)
            return above;
    }
    return NULL;
}

const char *apx_describe_node(zone *z, const apx_pages *pages, const apx_node *node)
{
    const char *kind = node->filter.entry ? node->filter.label : kind_names[node->kind];
    return zone_format(z, "the %s on page \"%.60s\"", kind, pages->pages.items[node->page].name);
}

void apx_read_bytes(const apx_project *p, const xml *element, uint8_t values[APX_PARAMETER_BYTES])
{
    int position = 0;
    memset(values, 0, APX_PARAMETER_BYTES);
    XML_FOR_EACH (parameter, element, "Parameter") {
        const int id = xml_integer_attribute(p->z, parameter, "ID", position++);
        if (id >= 0 && id < APX_PARAMETER_BYTES)
            values[id] = (uint8_t)xml_integer(p->z, parameter, 0);
    }
}
