"""Joins orders to routings: each order is a job, on its own routing or on its product's."""

from collections import defaultdict
from collections.abc import Collection

from ippsbench import limits
from ippsbench.errors import InputError, listed, located, quoted, unknown
from ippsbench.formats.draft import DraftJob
from ippsbench.formats.tables.book.sheets import SideTable
from ippsbench.formats.tables.planner.amounts import parse_quantity
from ippsbench.formats.tables.planner.dates import read_job_columns
from ippsbench.formats.tables.planner.measures import is_total_time
from ippsbench.formats.tables.planner.table import PlannerTable
from ippsbench.formats.text.numbers import StoredNumber
from ippsbench.problem.units import Time


class Orders:
    def __init__(self, side: SideTable) -> None:
        self._side, table = side, side.table
        if not table.lines:
            raise InputError(f"sheet {quoted(side.title)} has no orders")
        table.columns.setdefault("job", table.column("product"))
        self._rows: dict[str, tuple[str, dict[str, str]]] = {}
        self._quantities: dict[str, Time] = {}
        self._products = set(table.column("product"))
        is_counted = "quantity" in table.columns
        number = table.number_reader("quantity", [*range(len(table.lines))]) if is_counted else int
        for place, row in side.rows():
            with located(place):
                if not (name := row["job"]):
                    raise InputError("the order is missing")
                if name in self._rows:
                    raise InputError(
                        f"order {quoted(name)} appears twice; give each row its own name"
                    )
                self._rows[name] = place, row
                if is_counted:
                    self._quantities[name] = parse_quantity(number, row["quantity"] or "0")
                    if not self._quantities[name]:
                        raise InputError(f"order {quoted(name)} needs a quantity above 0")

    def routing_of_each(self, routings: PlannerTable) -> dict[str, list[int]]:
        """The rows of the routings, by order."""
        rows = defaultdict(list)
        for row, name in enumerate(routings.columns["job"]):
            rows[name].append(row)
        has_products, found = "product" in self._side.table.headers, {}
        for name, (place, order) in self._rows.items():
            with located(place):
                found[name] = rows[self._routing_name(name, order["product"], rows.keys())]
        if not has_products and (idle := [name for name in rows if name not in found]):
            routings.warn(f"leaving out the jobs {listed(idle)}, which are not among the orders")
        limits.require_within(sum(map(len, found.values())), limits.SHEET_CELLS, "options")
        return found

    def _routing_name(self, order: str, product: str, routings: Collection[str]) -> str:
        # Orders 1 and 2 for products 2 and 1 have no routings of their own.
        has_own = order in routings and order not in self._products
        if product not in routings:
            if has_own:
                return order
            kind = "product" if product else "order"
            raise InputError(f"no routing: {unknown(kind, product or order, routings)}")
        if has_own and order.isdecimal():
            self._side.table.warn(
                f"order {quoted(order)} follows the routing of its product {quoted(product)}, and "
                "not the one with its own number; if that is its own, clear its product"
            )
            return product
        return order if has_own else product

    def join(self, routings: PlannerTable, by_order: dict[str, list[int]]) -> None:
        """Give the routings a copy of their rows for each order."""
        routings.select([row for rows in by_order.values() for row in rows])
        jobs = routings.columns["job"] = [name for name, rows in by_order.items() for _ in rows]
        headers = self._side.table.headers
        if self._quantities and not is_total_time(routings.headers.get("time", "")):
            own = zip(jobs, routings.column("quantity"), strict=True)
            if any(cell not in ("", "1", str(self._quantities[job])) for job, cell in own):
                raise InputError("its quantities differ from those of the orders; leave them out")
            cells = {name: StoredNumber(count) for name, count in self._quantities.items()}
            routings.headers["quantity"] = headers["quantity"]
            routings.columns["quantity"] = [cells[name] for name in jobs]
        if "family" in headers:
            own = zip(jobs, routings.column("family"), strict=True)
            routings.columns["family"] = [self._rows[job][1]["family"] or f for job, f in own]
        routings.summary.append(f"{len(by_order)} orders from sheet {quoted(self._side.title)}")

    def describe(self, jobs: list[DraftJob], unit: str | None) -> dict[str, str]:
        """Give the jobs their orders' details. Return why any column could not be read."""
        self._side.table.unit = unit
        for job in jobs:
            job.product = self._rows[job.name][1]["product"] or None
            job.quantity = self._quantities.get(job.name)
        with located(f"sheet {quoted(self._side.title)}"):
            return read_job_columns(self._side.table, {job.name: job for job in jobs})
