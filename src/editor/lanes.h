/* Who may use the engine when. A lane runs one request at a time and has a cache of its own. Work pauses while a lane
 * before its own is busy, and stops when its page hangs up. */
#pragma once

#include "editor/exchange.h"

typedef enum lane_name { LANE_IMAGE, LANE_CHECK, LANE_SCENE, LANE_THUMBNAILS, LANE_COUNT } lane_name;

typedef struct lane {
    kiln_cache *cache;
    /* The last request's recipe, for the pictures, fonts and imports that it has decoded. */
    kiln_recipe *recipe;
    double recipe_used;
    int wanted; /* by so many requests, the running one included */
    bool running;
} lane;

typedef struct turn {
    exchange *exchange;
    lane *lane;
    double began, paused; /* milliseconds */
} turn;

struct lanes *lanes_open(zone *z);
void lanes_close(struct lanes *all);

/* Waits for the lane, calls `work` in it and gives its answer. */
json_t *take_turn(exchange *x, lane_name name, json_t *(*work)(turn *t));

/* Pauses if need be. Gives false once the exchange's zone has recorded that it is cancelled. */
bool turn_continues(turn *t);

/* With the lane's cache, and a progress callback that pauses and cancels. */
kiln_bake_options turn_bake_options(turn *t);

double turn_milliseconds(const turn *t); /* so far, less the pauses */
