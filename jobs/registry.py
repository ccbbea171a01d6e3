"""Every job, in the order in which each feeds the next."""

from jobs.annual import ANNUAL
from jobs.backup import BACKUP
from jobs.ingest import INGEST
from jobs.monthly import MONTHLY
from jobs.publish import PUBLISH
from jobs.season import SEASON

JOBS = {job.name: job for job in (INGEST, MONTHLY, ANNUAL, SEASON, PUBLISH, BACKUP)}
