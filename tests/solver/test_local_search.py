"""The parts of the local search that a whole solve could do without, each on its own."""

from benchmarks.generate import job_shop_book
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import TIME, Goal
from cmssos_xl.solver.searching import Brief
from cmssos_xl.solver.techniques.local_search.drafts import best_draft
from cmssos_xl.solver.techniques.local_search.energy import tables_for
from cmssos_xl.solver.techniques.local_search.layout import chains_for
from cmssos_xl.solver.techniques.local_search.tabu import shorten

from ..support.books import problem_of, solve
from ..support.stages import stage_of


def brief_of(stage, weights):
    start = pushed_back(stage.instance, weights)
    return Brief(stage.instance, stage.goal, stage.guide, stage.scale, stage.extents, start)


def test_the_tabu_search_shortens_a_job_shop_to_its_optimum(workers):
    jobs = [[[(1 + (j + o) % 3, 2 + (j * o) % 4), (1 + (j + o + 1) % 3, 4)] for o in range(3)] for j in range(5)]
    stage = stage_of(problem_of(job_shop_book(jobs)), Goal(TIME), workers)
    brief, optimum = brief_of(stage, TIME), solve(job_shop_book(jobs), workers).bound
    tables = tables_for(brief, brief.start)
    assert tables.search[0].record > optimum
    shorten(tables, chains_for(tables), 5000, 1)
    assert stage.pool.check(best_draft(stage.instance, tables)).plan.figures.time == optimum
