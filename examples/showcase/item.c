/* The native class that scene.idl.ts describes. */
#include "scene.h"

#include <stdlib.h>

struct scene_Item {
    char *type;
    char *text;
    double x, y, width, height;
};

scene_Item *scene_Item_new(TJSCall *call, TJSString type) {
    scene_Item *item = calloc(1, sizeof *item);
    if (!item || !(item->type = strdup(type.data))) {
        free(item);
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    return item;
}

void scene_Item_finalize(TJSCall *call, scene_Item *self) {
    (void)call;
    free(self->type);
    free(self->text);
    free(self);
}

#define NUMBER_PROPERTY(name)                                                                                          \
    double scene_Item_get_##name(TJSCall *call, scene_Item *self) {                                                    \
        (void)call;                                                                                                    \
        return self->name;                                                                                             \
    }                                                                                                                  \
    void scene_Item_set_##name(TJSCall *call, scene_Item *self, double value) {                                        \
        (void)call;                                                                                                    \
        self->name = value;                                                                                            \
    }

NUMBER_PROPERTY(x)
NUMBER_PROPERTY(y)
NUMBER_PROPERTY(width)
NUMBER_PROPERTY(height)

TJSString scene_Item_get_type(TJSCall *call, scene_Item *self) {
    (void)call;
    return TJS_String(self->type);
}

TJSString scene_Item_get_text(TJSCall *call, scene_Item *self) {
    (void)call;
    return TJS_String(self->text);
}

void scene_Item_set_text(TJSCall *call, scene_Item *self, TJSString value) {
    char *text = strdup(value.data);
    if (!text) {
        TJS_FailOutOfMemory(call);
        return;
    }
    free(self->text);
    self->text = text;
}

scene_Point scene_Item_get_center(TJSCall *call, scene_Item *self) {
    (void)call;
    return (scene_Point){self->x + self->width / 2, self->y + self->height / 2};
}

bool scene_Item_contains(TJSCall *call, scene_Item *self, scene_Point point) {
    (void)call;
    return point.x >= self->x && point.x < self->x + self->width && point.y >= self->y &&
           point.y < self->y + self->height;
}
