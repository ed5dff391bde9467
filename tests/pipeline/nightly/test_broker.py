"""The cluster's broker: TLS on a real Redis, and the search for lost steps."""

import shutil
import subprocess

import pytest
import redis
from kombu.exceptions import OperationalError
from kombu.transport.redis import QoS

from pipeline.failures import RunError
from pipeline.nightly import cluster
from pipeline.settings.service import ClusterSettings
from tests.pipeline.nightly.services import eventually, free_port, is_open, running


def settings(broker):
    return ClusterSettings(broker=broker, database=f"postgresql://127.0.0.1:{free_port()}/none")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The port of a Redis with TLS, and its certificate, which names 127.0.0.1 alone."""
    if not (shutil.which("redis-server") and shutil.which("openssl")):
        pytest.skip("needs redis-server and openssl")
    folder, port = tmp_path_factory.mktemp("redis"), free_port()
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem "
    certify += "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    serve = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no "
    serve += "--tls-cert-file cert.pem --tls-key-file key.pem --save"
    with running(*serve.split(), "", cwd=folder, stdout=subprocess.DEVNULL):
        eventually(lambda: is_open(port))
        yield port, folder / "cert.pem"


@pytest.mark.parametrize("query", ["", "?ssl_ca_certs={}", "?ssl_cert_reqs=CERT_NONE"])
def test_tls_works_for_the_queue_and_the_results(server, monkeypatch, query):
    port, certificate = server
    if not query:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))  # as if the machine trusted it
    given = settings(f"rediss://127.0.0.1:{port}/0{query.format(certificate)}")
    with pytest.raises(RunError, match=r"cluster\.database"):  # which is asked after the broker
        cluster.check_services(given)
    app = cluster.celery_app(given)
    with app.connection_for_write() as connection, connection.SimpleQueue("test") as queue:
        queue.put("step")
        message = queue.get(timeout=10)
        assert message.payload == "step"
        message.ack()
    assert app.backend.client.ping()


@pytest.mark.parametrize(("host", "is_trusted"), [("127.0.0.1", False), ("localhost", True)])
def test_a_certificate_of_a_stranger_or_for_another_name_is_refused(
    server, monkeypatch, host, is_trusted
):
    port, certificate = server
    if is_trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    given = settings(f"rediss://{host}:{port}/0")
    with pytest.raises(RunError, match=r"cluster\.broker .*CERTIFICATE_VERIFY_FAILED"):
        cluster.check_services(given)
    app = cluster.celery_app(given)
    with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
        app.connection_for_write().ensure_connection(max_retries=0)
    with pytest.raises(redis.ConnectionError, match="CERTIFICATE_VERIFY_FAILED"):
        app.backend.client.ping()


def test_a_broker_that_is_away_is_logged(caplog):
    cluster.restore_lost_steps(cluster.celery_app(settings(f"redis://127.0.0.1:{free_port()}/0")))
    assert "Could not look for lost steps" in caplog.text


def test_a_change_in_the_library_is_not_swallowed(server, monkeypatch, caplog):
    port, certificate = server
    app = cluster.celery_app(settings(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}"))
    cluster.restore_lost_steps(app)
    assert "Could not" not in caplog.text
    monkeypatch.setattr(QoS, "restore_visible", lambda self: None)
    with pytest.raises(TypeError, match="interval"):
        cluster.restore_lost_steps(app)
