"""The same assets on Celery workers, which share the workspace's folder."""

import logging
import socket
import threading
import time
import uuid
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import dagster as dg

from geodata.errors import InputError
from geodata.language import tr
from pipeline.failures import RunError
from pipeline.settings.service import ClusterSettings, expanded

try:
    import dagster_postgres  # noqa: F401
    import psycopg2
    import redis
    from dagster_celery import celery_executor
    from dagster_celery.executor import CeleryExecutor
    from dagster_celery.make_app import make_app
    from dagster_celery.tasks import create_task
    from kombu.exceptions import OperationalError
except ImportError as error:
    raise InputError(
        tr("[cluster] needs its extra. In the clone: pip install '.[cluster]'")
    ) from error

_SWEEP_S = 5


def executor_for(cluster: ClusterSettings) -> dg.ExecutorDefinition:
    return celery_executor.configured(lambda _: _config(cluster), config_schema={}, name="celery")


def check_services(cluster: ClusterSettings) -> None:
    try:
        with redis.from_url(broker_address(cluster), socket_connect_timeout=10) as broker:
            broker.ping()
        psycopg2.connect(expanded(cluster.database), connect_timeout=10).close()
    except (redis.RedisError, psycopg2.Error) as error:
        service = "broker" if isinstance(error, redis.RedisError) else "database"
        raise RunError(
            tr(
                "{setting} cannot be reached: {cause}",
                setting=f"cluster.{service}",
                cause=str(error).strip(),
            )
        ) from error


def broker_address(cluster: ClusterSettings) -> str:
    """With TLS, certificates are checked unless it says otherwise. Celery has no such default."""
    parts = urlsplit(address := expanded(cluster.broker))
    if parts.scheme != "rediss":
        return address
    options = dict(parse_qsl(parts.query))
    checks = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    options = {"ssl_check_hostname": str(checks != "none"), **options, "ssl_cert_reqs": checks}
    return parts._replace(query=urlencode(options)).geturl()


def celery_app(cluster: ClusterSettings) -> Any:
    return make_app(CeleryExecutor.for_cli(**_config(cluster)).app_args())


def work(cluster: ClusterSettings, steps: int) -> None:
    """Take so many steps at a time, until Ctrl-C or SIGTERM. The steps in hand are finished."""
    app = celery_app(cluster)
    create_task(app)
    threading.Thread(target=_recover_lost_steps, args=[app], daemon=True).start()
    name = f"divisa-{uuid.uuid4().hex[:6]}@{socket.gethostname()}"
    quiet = ["--without-gossip", "--without-mingle", "--loglevel=WARNING"]
    app.worker_main(["worker", f"--concurrency={steps}", f"--hostname={name}", *quiet])


def _config(cluster: ClusterSettings) -> dict[str, Any]:
    """A step leaves the queue only when it is done. Every step can safely be done twice."""
    broker = broker_address(cluster)
    patience = {"visibility_timeout": cluster.lost_after_s, "unacked_mutex_expire": 2 * _SWEEP_S}
    return {
        "broker": broker,
        "backend": broker,
        "config_source": {
            "task_acks_late": True,
            "task_reject_on_worker_lost": True,
            "broker_connection_retry_on_startup": True,
            "broker_transport_options": patience,
        },
    }


def _recover_lost_steps(app: Any) -> None:
    """Celery looks for a dead worker's steps only every hundred seconds."""
    while True:
        time.sleep(_SWEEP_S)
        restore_lost_steps(app)


def restore_lost_steps(app: Any) -> None:
    """A broker that is away is logged and tried again. Any other error is a bug, and is raised."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            connection.default_channel.qos.restore_visible(interval=1)
    except (redis.RedisError, OperationalError) as error:
        logging.getLogger(__name__).warning("Could not look for lost steps: %s", error)
