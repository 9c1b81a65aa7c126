/*
 * An index on an expression or a virtual column, or with a WHERE clause, stores what some SQLite once computed. It is
 * stale if ours computes something else, and SQLite would then miss rows without noticing. The file cannot tell us: its
 * header names only the last writer of any table, and in WAL mode not even that.
 *
 * So a statement that opens such an index begins by verifying it against its table, under the statement's own locks and
 * limits. The verdict lasts until another connection commits. If the index is stale, a statement that writes to it
 * rebuilds it first, in the same transaction, and one that reads it is compiled again to do without.
 *
 * This file is part of amalgamation.c, since it works on SQLite's internals.
 */

/* What a statement does with an index, in the order in which the checks run. */
typedef enum IndexUse {
    INDEX_READ,
    INDEX_NEEDED, /* read even though it is known to be stale, as for a foreign key */
    INDEX_WRITTEN,
    INDEX_REPLACED, /* emptied or refilled, with no look at what it held */
} IndexUse;

static const Db *database_of(sqlite3 *db, const Index *index) {
    return &db->aDb[sqlite3SchemaToIndex(db, index->pSchema)];
}

/* ---- Which indexes can be stale ---- */

static bool is_stored_column(const Expr *expr) {
    return expr->op == TK_COLUMN &&
           (expr->iColumn < 0 || !(expr->y.pTab->aCol[expr->iColumn].colFlags & COLFLAG_VIRTUAL));
}

/* Versions round differently between text and REAL, and a comparison may convert a string with digits. */
static bool is_exact_literal(const Expr *expr) {
    return ExprHasProperty(expr, EP_IntValue) || expr->op == TK_NULL || expr->op == TK_TRUEFALSE ||
           (expr->op == TK_STRING && !strpbrk(expr->u.zToken, "0123456789"));
}

/* Spares the usual partial index, such as `WHERE deleted IS NULL`, whose meaning no version can change. */
static int find_computation(Walker *walker, Expr *expr) {
    bool is_plain;
    switch (expr->op) {
    case TK_AND:
    case TK_OR:
    case TK_NOT:
    case TK_TRUTH:
    case TK_ISNULL:
    case TK_NOTNULL:
        is_plain = true;
        break;
    case TK_EQ:
    case TK_NE:
    case TK_LT:
    case TK_LE:
    case TK_GT:
    case TK_GE:
    case TK_IS:
    case TK_ISNOT:
        is_plain = is_exact_literal(expr->pRight);
        break;
    case TK_IN: /* always with a list, since an index can have no subquery */
        is_plain = true;
        for (int i = 0; i < expr->x.pList->nExpr; i++) {
            is_plain = is_plain && is_exact_literal(expr->x.pList->a[i].pExpr);
        }
        break;
    default:
        is_plain = is_stored_column(expr) || is_exact_literal(expr);
    }
    return is_plain ? WRC_Continue : WRC_Abort;
}

/* Spares the usual expression index, such as `lower(email)`. A TEXT column holds no number that could be rounded. */
static bool is_plain_text(Expr *expr) {
    static const char *const functions[] = {"lower", "upper", "trim", "ltrim", "rtrim"};
    expr = sqlite3ExprSkipCollate(expr);
    if (expr->op != TK_FUNCTION) {
        return is_stored_column(expr) && sqlite3ExprAffinity(expr) == SQLITE_AFF_TEXT;
    }
    const ExprList *arguments = expr->x.pList;
    for (int i = 0; i < ArraySize(functions) && arguments && arguments->nExpr == 1; i++) {
        if (sqlite3StrICmp(expr->u.zToken, functions[i]) == 0) {
            return is_plain_text(arguments->a[0].pExpr);
        }
    }
    return false;
}

static bool has_computed_key(const Index *index) {
    for (int i = 0; i < index->nKeyCol && index->bHasExpr; i++) {
        int column = index->aiColumn[i];
        if (column == XN_EXPR ? !is_plain_text(index->aColExpr->a[i].pExpr)
                              : column >= 0 && (index->pTable->aCol[column].colFlags & COLFLAG_VIRTUAL)) {
            return true;
        }
    }
    return false;
}

static bool tjs_sqlite_may_be_stale(Index *index) {
    Walker walker = {.xExprCallback = find_computation};
    return has_computed_key(index) || sqlite3WalkExpr(&walker, index->pPartIdxWhere) == WRC_Abort;
}

/* ---- Verifying and rebuilding ---- */

/* A program that gives a row only if the index holds exactly the entries that REINDEX would put there. */
static void code_verification(Parse *parse, Vdbe *program, Index *index) {
    int database = sqlite3SchemaToIndex(parse->db, index->pSchema);
    int rows = parse->nTab++;
    int entries = parse->nTab++;
    int expected_count = ++parse->nMem;
    int stored = ++parse->nMem;
    int stale = sqlite3VdbeMakeLabel(parse);

    sqlite3CodeVerifySchema(parse, database);
    sqlite3OpenTable(parse, rows, database, index->pTable, OP_OpenRead);
    KeyInfo *key_info = sqlite3KeyInfoOfIndex(parse, index);
    if (!key_info) {
        return;
    }
    key_info->pIndex = NULL; /* or this program would check the index in turn */
    sqlite3VdbeAddOp4(program, OP_OpenRead, entries, (int)index->tnum, database, (char *)key_info, P4_KEYINFO);
    sqlite3VdbeAddOp2(program, OP_Integer, 0, expected_count);

    int loop = sqlite3VdbeAddOp1(program, OP_Rewind, rows);
    int not_indexed;
    int key = sqlite3GenerateIndexKey(parse, index, rows, 0, false, &not_indexed, NULL, 0);
    sqlite3VdbeAddOp4Int(program, OP_NotFound, entries, stale, key, index->nColumn);
    for (int i = 0; i < index->nKeyCol; i++) {
        /* A query may take its result from the index, so to be equal under a collation is not enough. */
        if (index->azColl[i] != sqlite3StrBINARY) {
            sqlite3VdbeAddOp3(program, OP_Column, entries, i, stored);
            sqlite3VdbeAddOp3(program, OP_Ne, stored, stale, key + i);
        }
    }
    sqlite3VdbeAddOp2(program, OP_AddImm, expected_count, 1);
    sqlite3ResolvePartIdxLabel(parse, not_indexed);
    sqlite3VdbeAddOp2(program, OP_Next, rows, loop + 1);
    sqlite3VdbeJumpHere(program, loop);

    sqlite3VdbeAddOp2(program, OP_Count, entries, stored);
    sqlite3VdbeAddOp3(program, OP_Ne, stored, stale, expected_count);
    sqlite3VdbeSetNumCols(program, 1);
    sqlite3VdbeAddOp2(program, OP_ResultRow, stored, 1);
    sqlite3VdbeResolveLabel(program, stale);
}

/* After an error the schema, and `index` with it, may be gone. */
static int verify_index(sqlite3 *db, Index *index, bool *is_sound) {
    Parse parse;
    sqlite3ParseObjectInit(&parse, db);
    Vdbe *program = sqlite3GetVdbe(&parse);
    if (program) {
        code_verification(&parse, program, index);
    }
    sqlite3FinishCoding(&parse);
    bool is_compiled = parse.rc == SQLITE_DONE && !db->mallocFailed;
    sqlite3DbFree(db, parse.zErrMsg);
    sqlite3ParseObjectReset(&parse);

    *is_sound = is_compiled && sqlite3_step((sqlite3_stmt *)program) == SQLITE_ROW;
    int status = program ? sqlite3VdbeFinalize(program) : SQLITE_NOMEM;
    if (db->mallocFailed) {
        return SQLITE_NOMEM;
    }
    /* What we cannot compute at all, such as a function of the host's, need not fail a query that can do without. */
    return status == SQLITE_ERROR || status == SQLITE_TOOBIG ? SQLITE_OK : status;
}

static void fail_as_nested_statement(sqlite3_context *context, int status) {
    sqlite3 *db = sqlite3_context_db_handle(context);
    if (status == SQLITE_NOMEM || sqlite3_extended_errcode(db) == SQLITE_IOERR_NOMEM) {
        sqlite3_result_error_nomem(context);
    } else {
        sqlite3_result_error(context, sqlite3_errmsg(db), -1);
        sqlite3_result_error_code(context, status);
    }
}

static void fail_as_stale(sqlite3_context *context, const Index *index, int status, const char *consequence) {
    char *message = sqlite3_mprintf("index '%s' of table '%s' does not match what this version of SQLite computes, %s",
                                    index->zName, index->pTable->zName, consequence);
    sqlite3_result_error(context, message ? message : consequence, -1);
    sqlite3_result_error_code(context, status);
    sqlite3_free(message);
}

static void rebuild_index(sqlite3_context *context, Index *index) {
    sqlite3 *db = sqlite3_context_db_handle(context);
    char *sql = sqlite3MPrintf(db, "REINDEX \"%w\".\"%w\"", database_of(db, index)->zDbSName, index->zName);
    int status = sql ? sqlite3_exec(db, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3DbFree(db, sql);
    if (status == SQLITE_CONSTRAINT) {
        fail_as_stale(context, index, status,
                      "and cannot be rebuilt since its UNIQUE constraint now fails: "
                      "drop the index, resolve the duplicates and create it again");
    } else if (status != SQLITE_OK) {
        fail_as_nested_statement(context, status);
    }
}

/* ---- The check at the start of a statement ---- */

static void let_plans_use(sqlite3 *db, Index *index) {
    if (index->verdict.is_stale) {
        index->verdict.is_stale = false;
        sqlite3ExpirePreparedStatements(db, 1); /* each at its next start */
    }
}

/*
 * Claims nothing, since the statement may yet fail and bring the old entries back: the next one verifies the index.
 * As after CREATE INDEX, a rollback of the transaction or to a savepoint then discards the schema, and that verdict.
 */
static void note_replacement(sqlite3 *db, Index *index) {
    db->mDbFlags |= DBFLAG_SchemaChange;
    let_plans_use(db, index);
}

/* As for a changed schema, sqlite3_step() compiles the statement again and starts over. */
static void plan_again(sqlite3_context *context) {
    context->pVdbe->changeCntOn = false;
    sqlite3_result_error_code(context, SQLITE_SCHEMA);
}

/* An SQL function of an index and its IndexUse. It has no name by which a script could call it. */
static void check_index(sqlite3_context *context, int count, sqlite3_value **arguments) {
    sqlite3 *db = sqlite3_context_db_handle(context);
    Index *index = (Index *)(intptr_t)sqlite3_value_int64(arguments[0]);
    IndexUse use = (IndexUse)sqlite3_value_int(arguments[1]);
    Btree *file = database_of(db, index)->pBt;

    uint32_t data_version; /* our own commits leave it as it is */
    sqlite3BtreeGetMeta(file, BTREE_DATA_VERSION, &data_version);
    if (index->verdict.is_sound && index->verdict.data_version == data_version) {
        return;
    }
    if (use == INDEX_REPLACED) {
        note_replacement(db, index);
        return;
    }
    bool is_sound;
    int status = verify_index(db, index, &is_sound);
    if (status != SQLITE_OK) {
        fail_as_nested_statement(context, status);
        return;
    }
    if (is_sound) {
        let_plans_use(db, index);
        /* A virtual table runs statements inside another, whose failure would undo a rebuild and keep the schema. */
        bool may_be_undone = db->nVdbeExec > 1 && (db->mDbFlags & DBFLAG_SchemaChange);
        index->verdict = (TJSIndexVerdict){.is_sound = !may_be_undone, .data_version = data_version};
        return;
    }
    index->verdict = (TJSIndexVerdict){.is_stale = true};
    if (use == INDEX_READ) {
        plan_again(context);
    } else if (!context->pVdbe->readOnly && sqlite3BtreeTxnState(file) == SQLITE_TXN_WRITE) {
        rebuild_index(context, index);
    } else {
        fail_as_stale(context, index, SQLITE_ERROR, "and this statement cannot do without it: run REINDEX");
    }
}

/* ---- Compiling the checks ---- */

typedef struct IndexCheck {
    Index *index;
    IndexUse use;
} IndexCheck;

typedef struct IndexChecks {
    IndexCheck *items;
    int count;
} IndexChecks;

static void add_index_check(sqlite3 *db, IndexChecks *checks, Index *index, IndexUse use) {
    if (!index || !tjs_sqlite_may_be_stale(index)) {
        return;
    }
    /* Nobody else has written to a database that is temporary or in memory. */
    if (!*sqlite3BtreeGetFilename(database_of(db, index)->pBt)) {
        return;
    }
    for (int i = 0; i < checks->count; i++) {
        if (checks->items[i].index == index) {
            checks->items[i].use = checks->items[i].use == use ? use : INDEX_WRITTEN;
            return;
        }
    }
    int added;
    checks->items = sqlite3ArrayAllocate(db, checks->items, sizeof *checks->items, &checks->count, &added);
    if (added >= 0) {
        checks->items[added] = (IndexCheck){index, use};
    }
}

static Index *find_index_at(Schema *schema, Pgno root) {
    for (HashElem *entry = sqliteHashFirst(&schema->idxHash); entry; entry = sqliteHashNext(entry)) {
        Index *index = sqliteHashData(entry);
        if (index->tnum == root) {
            return index;
        }
    }
    return NULL;
}

static void collect_index_checks(sqlite3 *db, IndexChecks *checks, const Op *ops, int count) {
    for (const Op *op = ops; op < ops + count; op++) {
        Index *index = op->p4type == P4_KEYINFO ? op->p4.pKeyInfo->pIndex : NULL;
        if (op->opcode == OP_IntegrityCk || op->opcode == OP_LoadAnalysis) {
            checks->count = 0; /* integrity_check and ANALYZE are about the index as it is */
            return;
        }
        if (op->opcode == OP_Clear) {
            add_index_check(db, checks, find_index_at(db->aDb[op->p2].pSchema, (Pgno)op->p1), INDEX_REPLACED);
        } else if (index && (op->opcode == OP_OpenRead || op->opcode == OP_ReopenIdx)) {
            add_index_check(db, checks, index, index->verdict.is_stale ? INDEX_NEEDED : INDEX_READ);
        } else if (index && op->opcode == OP_OpenWrite) {
            add_index_check(db, checks, index, INDEX_WRITTEN);
        }
    }
}

static void code_index_check(Parse *parse, IndexCheck check) {
    static const FuncDef function = {
        .nArg = 2, .funcFlags = SQLITE_UTF8, .xSFunc = check_index, .zName = "check_index"};
    int arguments = parse->nMem + 1;
    parse->nMem += function.nArg;
    /* The address is good for as long as the schema is, which the statement has just made sure of. */
    sqlite3VdbeAddInt64(parse->pVdbe, arguments, (intptr_t)check.index);
    sqlite3VdbeAddOp2(parse->pVdbe, OP_Integer, (int)check.use, arguments + 1);
    bool may_abort = parse->mayAbort;
    sqlite3VdbeAddFunctionCall(parse, 0, arguments, ++parse->nMem, function.nArg, &function, 0);
    parse->mayAbort = may_abort; /* a failed check leaves nothing for a statement journal to undo */
}

static void tjs_sqlite_code_index_checks(Parse *parse) {
    sqlite3 *db = parse->db;
    /* VACUUM copies each index as it is. */
    if (db->mallocFailed || (db->mDbFlags & DBFLAG_Vacuum)) {
        return;
    }
    IndexChecks checks = {0};
    collect_index_checks(db, &checks, parse->pVdbe->aOp, parse->pVdbe->nOp);
    for (const SubProgram *trigger = parse->pVdbe->pProgram; trigger; trigger = trigger->pNext) {
        collect_index_checks(db, &checks, trigger->aOp, trigger->nOp);
    }
    /* Reads first: to start over after a rebuild would roll it back, and forget why we started over. */
    for (IndexUse use = INDEX_READ; use <= INDEX_REPLACED; use++) {
        for (int i = 0; i < checks.count; i++) {
            if (checks.items[i].use == use) {
                code_index_check(parse, checks.items[i]);
            }
        }
    }
    sqlite3DbFree(db, checks.items);
}
